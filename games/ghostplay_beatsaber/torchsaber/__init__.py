"""The `torchsaber` simulator: appendices D and E of the Robo-Saber paper, in batched PyTorch.

Start reading at `simulator`. `collisions` is appendix D, `rewards` is appendix E, and `tensors` holds their inputs.
"""
