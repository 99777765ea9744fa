"""A level, and the goals that its codes stand for."""

import cmath
import functools
import re

import numpy as np
from attrs import frozen

import ghostplay as gp

# WP is a pose: the place, the two arms, the torso, up or down, the legs. WH is a punch: the place, the hands, up or
# down. WA is a dodge: where the wall is, and for how long. CN is a coin.
CODE = re.compile(
    r"WP\.[LCR][0-9AB]{2}[LCR][UD][LCRO]|WH\.[LCR][LRB][UD]|WA\.(?:U|LI?|RI?)\.\d{1,4}|CN\.-?\d{1,2}\.\d{1,2}", re.ASCII
)
# A hand for each arm code, outward and up, on a figure of 1.75 m. They are estimates from the editor's pictures.
ARMS = {"1": 0.32 + 0.71j, "2": 0.61 + 0.89j, "3": 0.81 + 1.34j, "4": 0.67 + 1.77j, "5": 0.33 + 1.96j}
ARMS |= {"6": -0.08 + 1.88j, "7": 0.1 + 1.75j, "8": 0.36 + 1.63j, "9": 0.42 + 1.05j, "0": 0.18 + 1.04j}
ARMS |= {"A": 0.08 + 1.29j, "B": 0.55 + 1.07j}
FIGURE_M, HEAD, HIPS, SQUAT, LUNGE = 1.75, 1.65j, 0.95j, -0.3j, 0.42 - 0.11j
SIDES, LEFT, RIGHT = {"L": -1, "R": 1}, 1 << gp.Part.LEFT, 1 << gp.Part.RIGHT
IN_VIEW_S, AHEAD_M, FAR_M = 2.0, 0.25, 1.5


@frozen(kw_only=True)
class Room:
    """None of these is published, so all are assumed. Lengths are for the figure, and grow with the player."""

    place_m: float = gp.within(0.5, 0, 1.5)  # how far aside a wall at L or R is
    lean_deg: float = gp.within(20.0, 0, 60)  # of a torso at L or R
    tolerance_m: float = gp.within(0.3, 0.01, 1)  # of the head and each hand in a pose, a punch or at a coin
    punch_m_s: float = gp.within(1.0, 0, 10)
    coin_step_m: float = gp.within(0.15, 0.01, 0.3)
    dodge_unit_s: float = gp.within(0.01, 0.001, 0.1)  # of a dodge's length
    dodge_m: float = gp.within(0.1, 0, 0.5)  # how far past the head at rest a dodge's wall reaches


@frozen(eq=False, kw_only=True)
class Dance(gp.Level):
    walls: tuple[tuple[float, str], ...]  # each a time and a code, in order
    speed_m_s: float
    room: Room


@functools.lru_cache(maxsize=8)
def goals_of(dance: Dance, player: gp.Player) -> gp.Goals:
    """Poses, punches and coins are the targets, and share one row of ids."""
    room, size = dance.room, player.height_m / FIGURE_M
    rows: dict[str, list[gp.Table]] = {"WP": [], "WH": [], "CN": [], "WA": []}
    for time_s, code in dance.walls:
        kind, letters, *more = code.split(".")
        goal = np.zeros(1, {"WP": gp.POSE, "WA": gp.HAZARD}.get(kind, gp.TOUCH))
        goal["id"] = len(rows["WA"]) if kind == "WA" else sum(map(len, rows.values())) - len(rows["WA"])
        goal["time_s"], goal["seen_s"], goal["velocity"] = time_s, time_s - IN_VIEW_S, (0, 0, -dance.speed_m_s)
        if kind == "WA":
            _dodge(goal, letters, int(more[0]) * room.dodge_unit_s, room, size)
        else:
            goal["radius_m"] = size * room.tolerance_m
        if kind == "WP":
            goal["until_s"], goal["parts"] = time_s, 1 << gp.Part.HEAD | LEFT | RIGHT
            goal["positions"] = [_point(one, size, AHEAD_M * bool(n)) for n, one in enumerate(figure(letters, room))]
        elif kind == "WH":
            place = SIDES.get(letters[0], 0) * room.place_m + 1.35j + SQUAT * (letters[2] == "D")
            goal["position"], goal["punch_m_s"] = _point(place, size, 2 * AHEAD_M), (0, 0, room.punch_m_s)
            goal["parts"], goal["together"] = {"L": LEFT, "R": RIGHT}.get(letters[1], LEFT | RIGHT), letters[1] == "B"
        elif kind == "CN":
            goal["position"] = _point(room.coin_step_m * complex(int(letters), int(more[0])), size, AHEAD_M)
            goal["parts"], goal["is_optional"] = LEFT | RIGHT, True
        rows[kind].append(goal)
    touches = np.concatenate([np.zeros(0, gp.TOUCH), *rows["WH"], *rows["CN"]], dtype=gp.TOUCH)
    return gp.Goals(
        poses=np.concatenate([np.zeros(0, gp.POSE), *rows["WP"]], dtype=gp.POSE),
        touches=touches[touches["id"].argsort()],
        hazards=np.concatenate([np.zeros(0, gp.HAZARD), *rows["WA"]], dtype=gp.HAZARD),
    )


def figure(letters: str, room: Room) -> list[complex]:
    """The head and the two hands, as x + iy."""
    place, left, right, torso, height, legs = tuple(letters)
    lean, lunge = cmath.rect(1, -SIDES.get(torso, 0) * np.radians(room.lean_deg)), SIDES.get(legs, 0)
    shift = SIDES.get(place, 0) * room.place_m + complex(lunge * LUNGE.real, abs(lunge) * LUNGE.imag)
    parts = HEAD, -ARMS[left].conjugate(), ARMS[right]
    return [HIPS + (part - HIPS) * lean + shift + SQUAT * (height == "D") for part in parts]


def _point(place: complex, size: float, ahead_m: float) -> tuple[float, float, float]:
    return size * place.real, size * place.imag, size * ahead_m


def _dodge(hazard: gp.Table, side: str, length_s: float, room: Room, size: float) -> None:
    """The wall is a thick rod, whose flat side lies over the head, beside it, or aslant between."""
    towards = {"U": 1j, "L": -1, "R": 1, "LI": cmath.rect(1, 0.75 * np.pi), "RI": cmath.rect(1, 0.25 * np.pi)}[side]
    hazard["until_s"], hazard["parts"] = hazard["time_s"] + length_s, 1 << gp.Part.HEAD
    hazard["position"] = _point(HEAD + towards * (FAR_M / 3 - room.dodge_m), size, 0)
    hazard["span_m"], hazard["radius_m"] = _point(1j * towards * FAR_M, size, 0), size * FAR_M / 3
