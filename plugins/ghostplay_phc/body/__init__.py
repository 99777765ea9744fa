"""The humanoid's body.

Start at `anatomy`, the table of segments and joints. `mjcf` turns it into a model file, `model` computes kinematics and
dynamics from that file, and `muscles` limits the torques and tracks fatigue and energy.
"""
