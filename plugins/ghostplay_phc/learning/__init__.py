"""An optional policy that corrects the controller, and its training by reinforcement learning.

Start at `policy`. `trainer` trains it in `environment`, with the reward of `rewards` less the baseline of `baseline`.
"""
