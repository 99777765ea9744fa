"""An optional policy that corrects the body's model-based controller, and its training by reinforcement learning.

Start at `policy`. `trainer` trains it in `environment`. `rewards` computes the reward, and `baseline` subtracts what
the controller would have earned alone.
"""
