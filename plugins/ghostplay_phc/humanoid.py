"""The control loop of a simulated VR player's body, which joins its controller, its muscles and a physics engine.

The body tracks a reference: the planned paths of its sites, which are the headset, the hands and the soles. Once per
tick, the controller outputs a command: joint torques, and the accelerations expected from them. The physics engine
takes several steps in each tick. At each of those, a PD servo on every joint corrects the torque, to keep the joint on
its expected motion.
"""

import numpy as np

from ghostplay import Floats, compiled
from ghostplay_phc.body.anatomy import ARM_REGIONS, JOINT_REGIONS, JOINTS
from ghostplay_phc.body.mjcf import STEP_HZ
from ghostplay_phc.body.model import DOFS, FEET, ROOT_DOFS, BodyModel
from ghostplay_phc.body.muscles import Muscles
from ghostplay_phc.control.controller import Command, Controller
from ghostplay_phc.control.reference import Reference
from ghostplay_phc.control.site_errors import rotation_errors
from ghostplay_phc.control.standing import solve_standing_state
from ghostplay_phc.control.timing import MID_TICK_S, STEPS_PER_TICK, TICK_HZ, VELOCITY_LAG_S
from ghostplay_phc.engines import BodyState, Engine

_HINGES = slice(-len(JOINTS), None)
# Only the arms' accelerations are extrapolated. Contact with the floor makes the others hard to predict.
_ARM_DOF_MASK = np.r_[np.zeros(ROOT_DOFS), np.isin(JOINT_REGIONS, ARM_REGIONS)]
# The gains of the PD servos, as fractions of a joint's maximum torque
_STIFFNESS_PER_RAD = 1.0
_DAMPING_S_PER_RAD = 0.002
_SATURATION = 0.98  # a torque above this fraction of its limit is saturated

# A foot that has slid or twisted farther than this from its plan is put back by an extra footstep.
_MAX_SLIP_M = 0.05
_MAX_TWIST_RAD = 0.4
_FOOTSTEP_NOTICE_TICKS = TICK_HZ  # the delay before that footstep, and the interval between checks for slipping


class Humanoid:
    """A simulated body that tracks a reference, one control tick at a time. Call `stand` first.

    Attributes:
        state: The body's present state.
        model: The body's kinematics and dynamics, in the state predicted for the middle of the next tick.
        tick: The index of the next tick in the reference.
        torques_nm: The joint torques of the latest physics step.
        is_saturated: For each joint, whether the controller last asked for all the torque that it has.
    """

    state: BodyState

    def __init__(self, model: BodyModel, engine: Engine, reference: Reference) -> None:
        self.model = model
        self.reference = reference
        self.muscles = Muscles(model.physique)
        self.tick = 0
        self.torques_nm: Floats = np.zeros(len(JOINTS))
        self.is_saturated = np.zeros(len(JOINTS), bool)
        self._engine = engine
        self._controller = Controller(model, self.muscles.max_torques_nm)
        self._ticks_until_slip_check = 0

    @property
    def time_s(self) -> float:
        """The present time in the level."""
        return float(self.reference.times_s[self.tick])

    def stand(self) -> None:
        """Put the body on its feet, at rest."""
        self.state = solve_standing_state(self.model, self.reference, self.tick)
        self._engine.reset(*self.state)
        self.model.set_state(self.state)

    def step(self, offsets_rad: Floats | float = 0.0) -> None:
        """Track the reference for one tick, within the muscles' present limits. Now and then, check for slipped feet.

        Args:
            offsets_rad: Corrections from a learned policy, which are added to the servos' target angles.
        """
        self._ticks_until_slip_check -= 1
        if self._ticks_until_slip_check <= 0:
            self._check_for_slip()
        limits_nm = self.muscles.torque_limits_nm(self.state.velocities[_HINGES])
        command = self._controller.compute_command(self.reference, self.tick, self.state, limits_nm)
        self._simulate_tick(command, offsets_rad, limits_nm)

    def step_limp(self) -> None:
        """Simulate one tick with no torques from the controller, as after a fall. Only the servos act."""
        limits_nm = self.muscles.torque_limits_nm(self.state.velocities[_HINGES])
        self._simulate_tick(Command(np.zeros(len(JOINTS)), np.zeros(DOFS)), 0.0, limits_nm)

    def _check_for_slip(self) -> None:
        """Add a footstep to the reference if a foot is too far from its planned pose, and schedule the next check.

        Each hard arm swing makes the feet slide and twist a little, and only lifting a foot can put it back. Nothing is
        added while a foot is in the air. After adding a footstep, the next check waits three times as long, so that the
        footstep can finish first.
        """
        model = self.model
        sites = self.reference.sites
        slip_m = np.linalg.norm(sites.positions[self.tick, FEET] - model.site_positions[FEET], axis=1).max()
        twist_rad = np.abs(rotation_errors(sites.rotations[self.tick, FEET], model.site_rotations[FEET])[:, 2]).max()
        is_on_both_feet = self.reference.footsteps.loads[self.tick].all()  # the planned weight on each foot
        has_slipped = is_on_both_feet and (slip_m > _MAX_SLIP_M or twist_rad > _MAX_TWIST_RAD)
        if has_slipped:
            self.reference = self.reference.with_recovery_step(self.tick + _FOOTSTEP_NOTICE_TICKS, model.physique)
        self._ticks_until_slip_check = _FOOTSTEP_NOTICE_TICKS * (3 if has_slipped else 1)

    def _simulate_tick(self, command: Command, offsets_rad: Floats | float, limits_nm: Floats) -> None:
        """Run one tick's physics steps, and then update the muscles' fatigue and this object's attributes.

        Args:
            command: The torques to apply, and the accelerations that the servos should follow.
            offsets_rad: Added to the servos' target angles.
            limits_nm: The minimum and maximum torques, (2, joints).
        """
        positions, velocities = self.state
        targets = np.array([positions[_HINGES] + offsets_rad, velocities[_HINGES], command.accelerations[_HINGES]])
        torques_nm = np.empty((STEPS_PER_TICK, len(JOINTS)))
        angles = np.empty((STEPS_PER_TICK + 1, len(JOINTS)))
        angles[0] = positions[_HINGES]
        for step in range(STEPS_PER_TICK):
            torques_nm[step] = _step_servos(
                targets, angles[step], velocities[_HINGES], command.torques_nm, self.muscles.max_torques_nm, limits_nm
            )
            positions, velocities = self._engine.step(torques_nm[step])
            angles[step + 1] = positions[_HINGES]
        self.muscles.exert(torques_nm, angles[1:] - angles[:-1], 1 / TICK_HZ)

        self.state = BodyState(positions, velocities)
        # Predict the middle of the next tick. The engine's velocities are older than its positions, so they go further.
        arm_accelerations = _ARM_DOF_MASK * command.accelerations
        self.model.set_state(self.model.extrapolate(self.state, arm_accelerations, MID_TICK_S, VELOCITY_LAG_S))
        min_nm, max_nm = _SATURATION * limits_nm
        self.is_saturated = (command.torques_nm <= min_nm) | (command.torques_nm >= max_nm)
        self.torques_nm = torques_nm[-1]
        self.tick += 1


@compiled
def _step_servos(
    targets: Floats, angles: Floats, speeds: Floats, feedforward_nm: Floats, max_torques_nm: Floats, limits_nm: Floats
) -> Floats:
    """Return one physics step's torques: feedforward plus PD feedback, clipped to the limits.

    `targets` holds the expected angles, speeds and accelerations, (3, joints). It is advanced in place by one step.
    """
    target_angles, target_speeds, target_accelerations = targets
    torques_nm = np.empty(len(angles))
    for joint in range(len(angles)):
        proportional = _STIFFNESS_PER_RAD * (target_angles[joint] - angles[joint])
        derivative = _DAMPING_S_PER_RAD * (target_speeds[joint] - speeds[joint])
        torque_nm = feedforward_nm[joint] + max_torques_nm[joint] * (proportional + derivative)
        torques_nm[joint] = min(max(torque_nm, limits_nm[0, joint]), limits_nm[1, joint])
        target_speeds[joint] += target_accelerations[joint] / STEP_HZ
        target_angles[joint] += target_speeds[joint] / STEP_HZ
    return torques_nm
