"""The humanoid as MJCF, which both engines load. Motors turn its joints, and nothing holds up its root."""

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from ghostplay_phc.body import anatomy
from ghostplay_phc.body.anatomy import Build, Segment

STEP_HZ = 240
FRICTION = 1.0

_CONTROLLER_KG = 0.15
_ARMATURE_KG_M2 = {"wrist": 0.002, "elbow": 0.005}  # moving flesh; it also keeps a gimbal lock from being singular
_OTHER_ARMATURE_KG_M2 = 0.01


def mjcf(build: Build) -> str:
    model = Element("mujoco", model="ghostplay")
    _add(model, "compiler", angle="radian")
    _add(model, "option", timestep=1 / STEP_HZ, cone="elliptic", impratio=10)
    bodies: dict[str | None, Element] = {None: _add(model, "worldbody")}
    _add(bodies[None], "geom", name="floor", type="plane", size=(0, 0, 1), contype=0, friction=(FRICTION, 0, 0))
    for segment in anatomy.SEGMENTS:
        bodies[segment.name] = _body(bodies[segment.parent], segment, build)
    _add_sites(bodies, build)
    motors = _add(model, "actuator")
    for joint in anatomy.JOINTS:
        most_nm = joint.torque_nm * build.torque_factor
        _add(motors, "motor", name=joint.name, joint=joint.name, ctrllimited="true", ctrlrange=(-most_nm, most_nm))
    return tostring(model, encoding="unicode")


def _body(parent: Element, segment: Segment, build: Build) -> Element:
    body = _add(parent, "body", name=segment.name, pos=_sized(segment.start, build))
    if segment.parent is None:
        _add(body, "freejoint", name="root")
    armature = _ARMATURE_KG_M2.get(segment.region, _OTHER_ARMATURE_KG_M2) * build.mass_kg / anatomy.USUAL_MASS_KG
    for joint in segment.joints:
        limits = {"limited": "true", "range": map(math.radians, joint.range_deg)}
        _add(body, "joint", name=joint.name, type="hinge", axis=joint.axis, armature=armature, **limits)
    mass_kg = segment.mass * build.mass_kg + _CONTROLLER_KG * (segment.region == "wrist")
    _add(body, "geom", mass=mass_kg, conaffinity=0, friction=(FRICTION, 0, 0), **_shape(segment, build))
    return body


def _shape(segment: Segment, build: Build) -> dict[str, object]:
    if segment.name.endswith("foot"):
        ahead, _, down = anatomy.SOLE_CENTRE
        centre, half = (ahead, 0, down + segment.radius), (*anatomy.SOLE_HALF, segment.radius)
        return {"type": "box", "pos": _sized(centre, build), "size": _sized(half, build)}
    return {"type": "capsule", "fromto": (0, 0, 0, *_sized(segment.end, build)), "size": build.radius_m(segment)}


def _add_sites(bodies: dict[str | None, Element], build: Build) -> None:
    """Each device points along its site's x."""
    above_m = build.eye_m - anatomy.NECK_HEIGHT * build.height_m
    _add(bodies["head"], "site", name="headset", pos=(anatomy.HEADSET_AHEAD * build.height_m, 0, above_m))
    half_rad = math.radians(90 - anatomy.GRIP_TILT_DEG) / 2
    grip = {
        "pos": _sized((0, 0, -anatomy.GRIP_BELOW_WRIST), build),
        "quat": (math.cos(half_rad), 0, math.sin(half_rad), 0),
    }
    for side in anatomy.SIDES:
        _add(bodies[f"{side}_hand"], "site", name=f"{side}_grip", **grip)
        _add(bodies[f"{side}_foot"], "site", name=f"{side}_sole", pos=_sized(anatomy.SOLE_CENTRE, build))


def _sized(shares: Iterable[float], build: Build) -> list[float]:
    return [share * build.height_m for share in shares]


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    def text(value: object) -> str:
        return " ".join(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else str(value)

    return SubElement(parent, tag, {name: text(value) for name, value in attributes.items()})
