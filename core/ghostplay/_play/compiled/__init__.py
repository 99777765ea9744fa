"""The rollout's loop in compiled code, for components that offer kernels. It plays as the loop in Python does."""
