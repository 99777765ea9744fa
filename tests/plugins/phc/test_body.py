"""The physical body's model and muscles, against mechanics calculated by hand."""

import mujoco
import numpy as np
import pytest

from ghostplay_phc.body.anatomy import JOINTS, Physique
from ghostplay_phc.body.mjcf import build_mjcf
from ghostplay_phc.body.muscles import Muscles

ELBOW = [joint.name for joint in JOINTS].index("right_elbow_flex")
ADULT = Physique(height_m=1.75, mass_kg=75, strength=1)


def at_elbow(value):
    """Return one physics step's values, (1, joints), which are zero except at the right elbow."""
    values = np.zeros((1, len(JOINTS)))
    values[0, ELBOW] = value
    return values


def test_model_has_the_requested_mass_and_falls_freely():
    model = mujoco.MjModel.from_xml_string(build_mjcf(Physique(height_m=1.6, mass_kg=50, strength=1)))
    assert model.body_mass.sum() == pytest.approx(50.3, abs=0.05)  # with two VR controllers
    assert model.neq == 0
    assert model.ntendon == 0
    assert model.jnt_type[0] == mujoco.mjtJoint.mjJNT_FREE
    assert 0 not in model.actuator_trnid[:, 0]

    data = mujoco.MjData(model)
    data.qpos[2] += 5
    mujoco.mj_step(model, data, 120)  # half a second
    assert data.qvel[2] == pytest.approx(-9.81 / 2)


def test_fatigue_follows_the_three_compartment_model():
    """Under a steady load L, the fatigued fraction is F L (1 - exp(-R t)) / R, with the elbow's published F and R."""
    muscles = Muscles(ADULT)
    torques_nm = at_elbow(0.3 * muscles.max_torques_nm[ELBOW])
    for _ in range(60 * 30):
        muscles.exert(torques_nm, at_elbow(0), 1 / 30)

    fatigued = 0.00912 * 0.3 * (1 - np.exp(-0.00094 * 60)) / 0.00094
    assert muscles.effort["right_arm_fatigue_percent"] == pytest.approx(100 * fatigued, rel=0.01)
    assert muscles.effort["left_arm_fatigue_percent"] == 0
    assert muscles.effort["work_kj"] == 0
    _, max_torques_nm = muscles.torque_limits_nm(np.zeros(len(JOINTS)))
    assert max_torques_nm[ELBOW] == pytest.approx(70 * (1 - fatigued), rel=0.01)


@pytest.mark.parametrize(("pause_torque_nm", "energy_j"), [(35, 4 * (5 - 2.625) + 2.375 / 1.2), (0, 4 * 5 + 5 / 1.2)])
def test_tendon_returns_braking_work_unless_its_muscle_relaxes(pause_torque_nm, energy_j):
    """Half the elbow's 70 N m stretches its tendon by 0.15 rad, which stores 2.625 J of the 5 J of braking."""
    muscles = Muscles(ADULT)
    for torque_nm, angle_change_rad in (35, -1 / 7), (pause_torque_nm, 0), (35, 1 / 7):
        muscles.exert(at_elbow(torque_nm), at_elbow(angle_change_rad), 0)
    assert 4184 * muscles.effort["calories_kcal"] == pytest.approx(energy_j)
    assert muscles.effort["work_kj"] == pytest.approx(0.005)
