"""What the defence learns from, and the synthetic kind: the model-based fencer against the planner."""

from collections.abc import Iterator

import numpy as np
from attrs import frozen

import ghostplay
from ghostplay import Floats, Part, Player
from ghostplay_duel.fencer.defending import defend
from ghostplay_duel.fencer.swordplay import distance_m, facing, swords_of
from ghostplay_duel.fencer.tables import STEP_S
from ghostplay_duel.opponent import Bout, Opponent

_TAKE_S = 30.0
_ATTACKERS = "novice", "casual", "skilled", "expert", "elite"
_HEIGHTS_M = 1.45, 2.0
_WANDER, _WANDER_HZ, _WAVES = np.array([0.12, 0.12, 0.1, 0.5, 0.5, 0.5]), (0.1, 2.0), 4  # of a grip


@frozen(eq=False)
class Take:
    """In the defender's frame, at the network's steps."""

    poses: Floats  # (steps, POINTS, 3): the defender's
    swords: Floats  # (steps, 2, 3): the attacker's hilt and tip

    def __getitem__(self, steps: slice) -> "Take":
        return Take(self.poses[steps], self.swords[steps])


def sparring(minutes: float, seed: int) -> Iterator[Take]:
    """The planner is tidier than people, so in every other take its sword also wanders."""
    rng = np.random.default_rng(seed)
    for number in range(round(minutes * 60 / _TAKE_S)):
        player = Player(_ATTACKERS[number % len(_ATTACKERS)], height_m=rng.uniform(*_HEIGHTS_M))
        bout = Bout.of("sparring", Opponent(defence="clips", attacks_per_s=rng.uniform(0, 0.6), seconds=_TAKE_S))
        motion = ghostplay.play(bout, player=player, seed=int(rng.integers(2**31))).motion
        assert motion is not None
        steps_s = np.arange(0, _TAKE_S, STEP_S)
        hands = motion.poses[motion.times_s.searchsorted(steps_s - 1e-3), Part.RIGHT].astype(float)
        grips = np.hstack([hands[:, :3], ghostplay.axes_of(hands)[:, 2]]) + number % 2 * _wander(steps_s, rng)
        swords = facing(swords_of(grips), distance_m(player.height_m))
        yield Take(defend(swords), swords)


def _wander(steps_s: Floats, rng: np.random.Generator) -> Floats:
    rates, phases = rng.uniform(*_WANDER_HZ, (_WAVES, len(_WANDER))), rng.random((_WAVES, len(_WANDER)))
    waves = np.sin(2 * np.pi * (rates * steps_s[:, None, None] + phases))
    return np.asarray(rng.uniform(0.2, 1) * _WANDER * waves.sum(axis=1) * np.sqrt(2 / _WAVES))
