"""The model-based controller of the simulated body.

`reference` turns the intended motion into trajectories to track, with steps from `footsteps`. In each control period,
`tasks` computes the accelerations that would track them, and `controller` solves for the joint torques. Start at
`controller`.
"""
