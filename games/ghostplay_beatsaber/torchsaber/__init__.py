"""TorchSaber, the Robo-Saber paper's simplified Beat Saber scoring (appendices D and E), in batched PyTorch.

Start reading at `simulator`. `collisions` is appendix D, `rewards` is appendix E, and `tensors` holds their inputs.
"""
