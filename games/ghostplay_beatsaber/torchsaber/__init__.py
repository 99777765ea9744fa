"""The `torchsaber` simulator: appendices D and E of the Robo-Saber paper, in batched PyTorch."""
