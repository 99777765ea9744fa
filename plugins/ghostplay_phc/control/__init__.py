"""The model-based controller.

`reference` turns the intended motion into trajectories to track, with steps from `footsteps`. At each tick, `tasks`
computes the accelerations that would track them, and `controller` solves for the joint torques. Start at `controller`.
"""
