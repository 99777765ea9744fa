"""The rate of the simulated body's controller. A tick is one control period, which lasts several physics steps."""

from ghostplay_phc.body.mjcf import STEP_HZ

TICK_HZ = 60
STEPS_PER_TICK = STEP_HZ // TICK_HZ
# A torque holds for a whole tick, so it is chosen for the middle of the tick's steps. Trajectories are sampled there.
MID_TICK_S = (STEPS_PER_TICK - 1) / STEP_HZ / 2
# The time from the physics engine's velocities to MID_TICK_S. They are half a step older than its positions.
VELOCITY_LAG_S = MID_TICK_S + 1 / STEP_HZ / 2
