"""From an action to motion.

An action is a wanted pose. Each of the head, the left hand and the right has six numbers from -1 to 1: its place
along x, y and z within a box, and its pitch, yaw and roll. All zeros is near to standing at ease.
"""

import numpy as np
from gymnasium.spaces import Box

from ghostplay import Floats, Motion, Part, Player

FRAME_S = 1 / 60

# Places are shares of the player's height. A hand's box goes with the head, so no arm grows longer than a person's.
_CENTRES = np.array([(0, 0.94, 0), (-0.14, -0.32, 0.14), (0.14, -0.32, 0.14)])
_BELOW = np.array([(0.5, 0.5, 0.15), (0.35, 0.3, 0.25), (0.35, 0.3, 0.25)])  # how far -1 lies from the centre
_ABOVE = np.array([(0.5, 0.03, 0.15), (0.35, 0.5, 0.28), (0.35, 0.5, 0.28)])
_ANGLES = np.radians([(60, 80, 30), (150, 85, 90), (150, 85, 90)])
# People's top speeds: in metres a second, and in radians.
_SPEEDS, _TURN_RATES = np.array([[2.7], [15], [15]]), np.radians([[400], [5000], [5000]])


def action_space() -> Box:
    return Box(-1, 1, (len(Part) * 6,), np.float32)


def move(command: Floats, action: Floats, player: Player, now_s: float, frames: int) -> tuple[Floats, Motion]:
    """Go evenly from the present command towards an action, no faster than a person. Return the new command too."""
    start, wanted = command.reshape(3, 6).astype(float), np.clip(action, -1, 1).reshape(3, 6)
    places, goals = (_places(one, player) for one in (start, wanted))
    shares = [_share(goals - places, _SPEEDS, frames), _share((wanted - start)[:, 3:] * _ANGLES, _TURN_RATES, frames)]
    end_places, end_angles = places + shares[0] * (goals - places), start[:, 3:] + shares[1] * (wanted - start)[:, 3:]
    path = np.linspace(places, end_places, frames + 1)[1:]
    path[:, Part.LEFT :] += path[:, :1]
    turns = _quaternions(np.linspace(start[:, 3:], end_angles, frames + 1)[1:] * _ANGLES)
    offsets = end_places / player.height_m - _CENTRES
    reached = np.hstack([offsets / np.where(offsets < 0, _BELOW, _ABOVE), end_angles]).clip(-1, 1)
    times_s = (round(now_s / FRAME_S) + np.arange(1, frames + 1)) * FRAME_S
    return reached.ravel().astype(np.float32), Motion(times_s, np.concatenate([path, turns], axis=-1))


def _places(command: Floats, player: Player) -> Floats:
    """(parts, 3) in metres: the head's in the room, and each hand's from the head."""
    shares = command[:, :3]
    return np.asarray(player.height_m * (_CENTRES + shares * np.where(shares < 0, _BELOW, _ABOVE)))


def _share(ways: Floats, top_speeds: Floats, frames: int) -> Floats:
    """(parts, 1): how much of each way can be gone in these frames."""
    lengths = np.linalg.norm(ways, axis=1, keepdims=True).clip(min=1e-9)
    return np.asarray((top_speeds * frames * FRAME_S / lengths).clip(max=1))


def _quaternions(angles: Floats) -> Floats:
    """Roll about z, then yaw about y, then pitch about x. A positive pitch points down, and a positive yaw right."""
    (sx, sy, sz), (cx, cy, cz) = (np.moveaxis(function(angles / 2), -1, 0) for function in (np.sin, np.cos))
    x, y = sx * cy * cz + cx * sy * sz, cx * sy * cz - sx * cy * sz
    return np.stack([x, y, cx * cy * sz + sx * sy * cz, cx * cy * cz - sx * sy * sz], axis=-1)
