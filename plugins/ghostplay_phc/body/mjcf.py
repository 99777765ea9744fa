"""A simulated VR player's body as MJCF, MuJoCo's XML format, which both MuJoCo and Isaac Gym load.

A motor turns each joint, and nothing holds up the pelvis. The body collides with the floor but not with itself.

A segment is one rigid part of the body, and a `Physique` is a person's height, mass and strength. Lengths in `anatomy`
are fractions of the body's height.
"""

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from ghostplay_phc.body import anatomy
from ghostplay_phc.body.anatomy import Physique, Segment

STEP_HZ = 240  # of the physics
FRICTION = 1.0

_VR_CONTROLLER_KG = 0.15
# Armature is extra inertia at a joint. It models moving flesh, and keeps the mass matrix invertible when two
# hinges line up (gimbal lock).
_ARMATURE_KG_M2 = {"wrist": 0.002, "elbow": 0.005}
_DEFAULT_ARMATURE_KG_M2 = 0.01


def build_mjcf(physique: Physique) -> str:
    """Return the MJCF text of a humanoid on a floor."""
    model = Element("mujoco", model="ghostplay")
    _add_element(model, "compiler", angle="radian")
    _add_element(model, "option", timestep=1 / STEP_HZ, cone="elliptic", impratio=10)
    world = _add_element(model, "worldbody")
    _add_element(world, "geom", name="floor", type="plane", size=(0, 0, 1), contype=0, friction=(FRICTION, 0, 0))
    bodies: dict[str | None, Element] = {None: world}
    for segment in anatomy.SEGMENTS:
        bodies[segment.name] = _add_segment(bodies[segment.parent], segment, physique)
    _add_sites(bodies, physique)
    motors = _add_element(model, "actuator")
    for joint in anatomy.JOINTS:
        max_nm = joint.torque_nm * physique.torque_factor  # scaled to this person's size and strength
        _add_element(
            motors, "motor", name=joint.name, joint=joint.name, ctrllimited="true", ctrlrange=(-max_nm, max_nm)
        )
    return tostring(model, encoding="unicode")


def _add_segment(parent: Element, segment: Segment, physique: Physique) -> Element:
    """Add a segment's body element with its joints and its geometry, and return it."""
    body = _add_element(parent, "body", name=segment.name, pos=_to_metres(segment.start, physique))
    if segment.parent is None:
        _add_element(body, "freejoint", name="root")
    reference_armature = _ARMATURE_KG_M2.get(segment.region, _DEFAULT_ARMATURE_KG_M2)
    armature = reference_armature * physique.mass_kg / anatomy.REFERENCE_MASS_KG
    for joint in segment.joints:
        limits = {"limited": "true", "range": map(math.radians, joint.range_deg)}
        _add_element(body, "joint", name=joint.name, type="hinge", axis=joint.axis, armature=armature, **limits)
    mass_kg = segment.mass_fraction * physique.mass_kg
    if segment.region == "wrist":  # a region is named after its joints, so this segment is a hand
        mass_kg += _VR_CONTROLLER_KG
    shape = _shape_attributes(segment, physique)
    _add_element(body, "geom", mass=mass_kg, conaffinity=0, friction=(FRICTION, 0, 0), **shape)
    return body


def _shape_attributes(segment: Segment, physique: Physique) -> dict[str, object]:
    """Describe a foot as a box, and any other segment as a capsule."""
    if segment.name.endswith("foot"):
        sole_x, _, sole_z = anatomy.SOLE_CENTRE
        centre = (sole_x, 0, sole_z + segment.radius)
        half_size = (*anatomy.SOLE_HALF_SIZE, segment.radius)
        return {"type": "box", "pos": _to_metres(centre, physique), "size": _to_metres(half_size, physique)}
    end = _to_metres(segment.end, physique)
    return {"type": "capsule", "fromto": (0, 0, 0, *end), "size": physique.radius_m(segment)}


def _add_sites(bodies: dict[str | None, Element], physique: Physique) -> None:
    """Add MuJoCo sites (named frames) for the VR headset, the grips that hold the VR controllers, and the soles.

    A headset or a VR controller points along its site's x axis.
    """
    eyes_above_neck_m = physique.eye_height_m - anatomy.NECK_HEIGHT * physique.height_m
    headset_position = (anatomy.HEADSET_AHEAD * physique.height_m, 0, eyes_above_neck_m)
    _add_element(bodies["head"], "site", name="headset", pos=headset_position)
    half_angle_rad = math.radians(90 - anatomy.GRIP_TILT_DEG) / 2
    grip_position = _to_metres((0, 0, -anatomy.GRIP_BELOW_WRIST), physique)
    grip_rotation = (math.cos(half_angle_rad), 0, math.sin(half_angle_rad), 0)
    sole_position = _to_metres(anatomy.SOLE_CENTRE, physique)
    for side in anatomy.SIDES:
        _add_element(bodies[f"{side}_hand"], "site", name=f"{side}_grip", pos=grip_position, quat=grip_rotation)
        _add_element(bodies[f"{side}_foot"], "site", name=f"{side}_sole", pos=sole_position)


def _to_metres(fractions_of_height: Iterable[float], physique: Physique) -> list[float]:
    return [fraction * physique.height_m for fraction in fractions_of_height]


def _add_element(parent: Element, tag: str, **attributes: object) -> Element:
    """Add a child element and return it. An attribute of several numbers is written with spaces between them."""

    def to_text(value: object) -> str:
        if isinstance(value, Iterable) and not isinstance(value, str):
            return " ".join(map(str, value))
        return str(value)

    return SubElement(parent, tag, {name: to_text(value) for name, value in attributes.items()})
