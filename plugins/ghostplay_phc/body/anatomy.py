"""The segments and joints of an adult of 1.75 m and 75 kg, and how they scale to other people.

Lengths are fractions of the body's height (Drillis and Contini), and masses are fractions of its mass (de Leva, 1996).
docs/researchers/physics.md gives the other sources. With every angle at zero, the body stands straight with its arms
down. The axes are x forward, y left and z up. The body is used to simulate a VR player.
"""

from collections.abc import Iterator
from typing import TypeAlias

from attrs import evolve, frozen

Point: TypeAlias = tuple[float, float, float]

FORWARD = (1, 0, 0)
BACK = (-1, 0, 0)
LEFTWARD = (0, 1, 0)
RIGHTWARD = (0, -1, 0)
UP = (0, 0, 1)
DOWN = (0, 0, -1)
SIDES = {"left": 1, "right": -1}  # the sign of y

REFERENCE_HEIGHT_M = 1.75
REFERENCE_MASS_KG = 75.0
EYES_BELOW_CROWN_M = 0.1  # from the top of the head
NECK_HEIGHT = 0.86  # above the floor
HEADSET_AHEAD = 0.06  # how far the VR headset is in front of the neck
GRIP_BELOW_WRIST = 0.05  # where the hand holds a VR controller
# The angle of a held object, such as a saber, from the line of the fingers towards the thumb. It is small because
# holding the object across the fist would keep the wrist at its limit.
GRIP_TILT_DEG = 5
SOLE_CENTRE = (0.03, 0.0, -0.039)  # relative to the ankle
SOLE_HALF_SIZE = (0.076, 0.028)  # half the length and half the width


@frozen
class Physique:
    """A person's height, mass and strength. A strength of 1 is that of a fit adult of this size."""

    height_m: float
    mass_kg: float
    strength: float

    @staticmethod
    def from_height(height_m: float, *, mass_kg: float | None = None, strength: float = 1.0) -> "Physique":
        """Create a physique that has the reference adult's body mass index, unless a mass is given."""
        return Physique(height_m, mass_kg or REFERENCE_MASS_KG * (height_m / REFERENCE_HEIGHT_M) ** 2, strength)

    def radius_m(self, segment: "Segment") -> float:
        """Scale a segment's radius so that the body's volume is proportional to its mass."""
        girth = (self.mass_kg / REFERENCE_MASS_KG * REFERENCE_HEIGHT_M / self.height_m) ** 0.5
        return float(segment.radius * REFERENCE_HEIGHT_M * girth)

    @property
    def torque_factor(self) -> float:
        """The joint torques relative to the reference adult's: muscle cross-section times lever arm."""
        cross_section = (self.mass_kg / REFERENCE_MASS_KG) ** (2 / 3)
        return float(self.strength * cross_section * self.height_m / REFERENCE_HEIGHT_M)

    @property
    def eye_height_m(self) -> float:
        """The height of the eyes when standing straight."""
        return self.height_m - EYES_BELOW_CROWN_M


@frozen
class Joint:
    """A hinge. A positive angle makes the movement that its name describes."""

    name: str
    axis: Point  # the unit vector that it turns about
    range_deg: tuple[float, float]  # the minimum and maximum angles
    torque_nm: float  # the maximum
    rest_deg: float = 0  # the relaxed angle while playing
    torque_fractions: tuple[float, float] = (1, 1)  # of the maximum, in the negative and the positive direction


@frozen
class Segment:
    """A rigid part of the body, with the hinges that join it to its parent."""

    name: str
    parent: str | None  # None for the root
    start: Point  # relative to its parent's start
    end: Point  # relative to its own start
    radius: float  # as a fraction of the body's height, like `start` and `end`
    mass_fraction: float  # of the body's mass
    region: str = "trunk"  # the joints of a region share their muscle parameters and control weights
    joints: tuple[Joint, ...] = ()


def _spine_joints(
    name: str, bend_deg: tuple[int, int], lean_deg: int, twist_deg: int, torques_nm: Point
) -> tuple[Joint, ...]:
    """Create the three hinges of a ball joint in the spine: twisting, leaning sideways and bending forward.

    `bend_deg` is a (minimum, maximum) range, while `lean_deg` and `twist_deg` are the limits to either side.
    `torques_nm` holds the maximum torques for twisting, leaning and bending.
    """
    return (
        Joint(f"{name}_twist", UP, (-twist_deg, twist_deg), torques_nm[0]),
        Joint(f"{name}_lean", FORWARD, (-lean_deg, lean_deg), torques_nm[1]),
        Joint(f"{name}_bend", LEFTWARD, bend_deg, torques_nm[2]),
    )


_WAIST = _spine_joints("waist", (-20, 50), 25, 15, (90, 150, 220))
_BACK = _spine_joints("back", (-15, 30), 25, 35, (90, 150, 200))
_NECK = _spine_joints("neck", (-60, 50), 40, 70, (15, 35, 40))
# Each row is: name, axis, range in degrees, maximum torque in N m, and optionally the rest angle in degrees.
_GIRDLE = (  # the shoulder girdle, which moves the collarbone
    Joint("shrug", FORWARD, (-10, 35), 90),
    Joint("protract", DOWN, (-20, 30), 90),
)
_SHOULDER = (
    Joint("shoulder_flex", RIGHTWARD, (-60, 175), 80, 25),
    Joint("shoulder_abduct", FORWARD, (-45, 80), 70, 15),
    Joint("shoulder_turn_in", DOWN, (-80, 90), 45, 10),
)
_ELBOW = (Joint("elbow_flex", RIGHTWARD, (0, 145), 70, 55),)
_WRIST = (
    Joint("wrist_pronate", DOWN, (-85, 85), 12, 10),
    Joint("wrist_flex", BACK, (-70, 75), 14, torque_fractions=(0.7, 1)),
    Joint("wrist_thumbward", RIGHTWARD, (-41, 25), 12, -10),
)
_HIP = (
    Joint("hip_flex", RIGHTWARD, (-25, 125), 200, 12, torque_fractions=(1, 0.75)),
    Joint("hip_abduct", FORWARD, (-25, 50), 140, 8),
    Joint("hip_turn_out", UP, (-40, 45), 60, 10),
)
_KNEE = (Joint("knee_flex", LEFTWARD, (0, 145), 230, 22, torque_fractions=(1, 0.5)),)
_ANKLE = (
    Joint("ankle_lift", RIGHTWARD, (-45, 40), 140, 10, torque_fractions=(1, 0.32)),
    Joint("ankle_invert", BACK, (-20, 35), 45, 8),
)

# Each row is: name, parent, start, end, radius, mass fraction, region and joints.
_TRUNK = (
    Segment("pelvis", None, (0, 0, 0.53), (0, 0, 0.05), 0.06, 0.1117),
    Segment("abdomen", "pelvis", (0, 0, 0.07), (0, 0, 0.09), 0.06, 0.1633, "trunk", _WAIST),
    Segment("chest", "abdomen", (0, 0, 0.1), (0, 0, 0.1), 0.065, 0.1296, "trunk", _BACK),
    Segment("head", "chest", (0, 0, NECK_HEIGHT - 0.7), (0.01, 0, 0.1), 0.042, 0.0694, "neck", _NECK),
)
_LEFT_LIMBS = (
    Segment("collar", "chest", (0, 0.015, 0.115), (0, 0.095, 0), 0.03, 0.015, "girdle", _GIRDLE),
    Segment("upper_arm", "collar", (0, 0.095, 0), (0, 0, -0.186), 0.024, 0.0271, "shoulder", _SHOULDER),
    Segment("forearm", "upper_arm", (0, 0, -0.186), (0, 0, -0.146), 0.02, 0.0162, "elbow", _ELBOW),
    Segment("hand", "forearm", (0, 0, -0.146), (0, 0, -0.06), 0.02, 0.0061, "wrist", _WRIST),
    Segment("thigh", "pelvis", (0, 0.05, 0), (0, 0, -0.245), 0.04, 0.1416, "hip", _HIP),
    Segment("shin", "thigh", (0, 0, -0.245), (0, 0, -0.22), 0.028, 0.0433, "knee", _KNEE),
    Segment("foot", "shin", (0, 0, -0.246), (0.1, 0, -0.03), 0.015, 0.0137, "ankle", _ANKLE),
)


def _limb_segments(side: str) -> Iterator[Segment]:
    """Yield the segments of one side's arm and leg, named after that side and mirrored if it is the right."""
    sign = SIDES[side]
    limb_names = {segment.name for segment in _LEFT_LIMBS}

    def mirror_point(point: Point) -> Point:
        return point[0], sign * point[1], point[2]

    def mirror_joint(joint: Joint) -> Joint:
        x, y, z = joint.axis
        return evolve(joint, name=f"{side}_{joint.name}", axis=(sign * x, y, sign * z))

    for segment in _LEFT_LIMBS:
        yield evolve(
            segment,
            name=f"{side}_{segment.name}",
            parent=f"{side}_{segment.parent}" if segment.parent in limb_names else segment.parent,
            start=mirror_point(segment.start),
            end=mirror_point(segment.end),
            joints=tuple(map(mirror_joint, segment.joints)),
        )


def _walk_depth_first(segments: tuple[Segment, ...], parent: str | None = None) -> Iterator[Segment]:
    """Yield the descendants of `parent`, or by default all the segments, each followed by its own descendants."""
    for segment in segments:
        if segment.parent == parent:
            yield segment
            yield from _walk_depth_first(segments, segment.name)


# Depth first is the order in which MuJoCo numbers the bodies and joints of an MJCF file.
SEGMENTS = tuple(_walk_depth_first((*_TRUNK, *_limb_segments("left"), *_limb_segments("right"))))
JOINTS = tuple(joint for segment in SEGMENTS for joint in segment.joints)
JOINT_REGIONS = tuple(segment.region for segment in SEGMENTS for _ in segment.joints)
ARM_REGIONS = "girdle", "shoulder", "elbow", "wrist"
