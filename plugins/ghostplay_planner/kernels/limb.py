"""A tracking controller with limited speed and acceleration, which keeps a limb's motion continuous.

The goal is the moving position that the limb should be at, and it may jump. The controller feeds the goal's velocity
forward, and closes the remaining error by a square-root control law.
"""

import math

from ghostplay import compiled
from ghostplay.vectors import Vector, add, dot, length, scale, sub
from ghostplay_planner.kernels.geometry import clamp_length

# The times from rest to top speed.
HAND_RAMP_S = 0.035
WRIST_RAMP_S = 0.03


@compiled
def track(
    position: Vector,
    velocity: Vector,
    previous_goal: Vector,
    goal: Vector,
    step_s: float,
    max_speed: float,
    ramp_s: float,
) -> Vector:
    """Return the velocity with which to follow a moving goal for one step.

    Args:
        position: The limb's position at the start of the step. It may be an angle, if the speeds are angular too.
        velocity: The limb's velocity during the previous step.
        previous_goal: The goal at the start of the step.
        goal: The goal at its end.
        step_s: The step's duration.
        max_speed: The limb's top speed.
        ramp_s: The time from rest to top speed.
    """
    max_acceleration = max_speed / ramp_s
    error = sub(previous_goal, position)
    # To avoid overshoot, limit the closing speed to one from which half of the top deceleration can stop in time.
    gain_hz = 1 / step_s
    if dot(error, error) > (max_acceleration * step_s * step_s) ** 2:
        gain_hz = math.sqrt(max_acceleration / length(error))
    goal_velocity = scale(sub(goal, previous_goal), 1 / step_s)
    desired = clamp_length(add(goal_velocity, scale(error, gain_hz)), max_speed)
    return add(velocity, clamp_length(sub(desired, velocity), max_acceleration * step_s))
