"""Training data for the network that blocks in a sword duel, and a synthetic source of that data.

Synthetic data comes from letting a simulated player attack, and computing a hand-written defence against its sword. A
grip is a sword's pose as six numbers: the hilt's position and the blade's direction.
"""

from collections.abc import Iterator

import numpy as np
from attrs import frozen

import ghostplay
from ghostplay import Floats, Part, Player
from ghostplay_duel.fencer.defending import defend
from ghostplay_duel.fencer.swordplay import fighting_distance_m, grips_to_swords, to_opposite_frame
from ghostplay_duel.opponent import Bout, Opponent
from ghostplay_duel.tables import NETWORK_STEP_S

_TAKE_S = 30.0
_ATTACKERS = "novice", "casual", "skilled", "expert", "elite"  # the names of simulated players, by skill
_HEIGHT_RANGE_M = 1.45, 2.0

# Smooth noise on the attacker's sword: a sum of sine waves on the hilt's position and the blade's direction.
_NOISE_AMPLITUDES = np.array([0.12, 0.12, 0.1, 0.5, 0.5, 0.5])
_NOISE_RANGE_HZ = 0.1, 2.0
_NOISE_WAVES = 4


@frozen(eq=False)
class Take:
    """One continuous recording of a defender and an attacker, in the defender's frame and at the network's rate."""

    poses: Floats  # (steps, points, 3): the defender's joints, hilt and tip
    swords: Floats  # (steps, 2, 3): the attacker's hilt and tip

    def __getitem__(self, steps: slice) -> "Take":
        return Take(self.poses[steps], self.swords[steps])


def generate_takes(minutes: float, seed: int) -> Iterator[Take]:
    """Yield synthetic takes that last `minutes` in total.

    Simulated players move more neatly than people, so every other take has noise added to the attacker's sword.
    """
    rng = np.random.default_rng(seed)
    times_s = np.arange(0, _TAKE_S, NETWORK_STEP_S)
    for index in range(round(minutes * 60 / _TAKE_S)):
        player = Player(_ATTACKERS[index % len(_ATTACKERS)], height_m=rng.uniform(*_HEIGHT_RANGE_M))
        # A level against an opponent who blocks by fixed animation clips, and so needs no trained network.
        bout = Bout.against("sparring", Opponent(defence="clips", attacks_per_s=rng.uniform(0, 0.6), seconds=_TAKE_S))
        motion = ghostplay.play(bout, player=player, seed=int(rng.integers(2**31))).motion
        assert motion is not None
        hands = motion.poses[motion.times_s.searchsorted(times_s - 1e-3), Part.RIGHT].astype(float)
        grips = np.hstack([hands[:, :3], ghostplay.axes_of(hands)[:, 2]])
        noise = _smooth_noise(times_s, rng)
        if index % 2:
            grips += noise
        swords = to_opposite_frame(grips_to_swords(grips), fighting_distance_m(player.height_m))
        yield Take(defend(swords), swords)


def _smooth_noise(times_s: Floats, rng: np.random.Generator) -> Floats:
    """Draw noise of a random strength for the hilt's position and the blade's direction, (steps, 6)."""
    shape = _NOISE_WAVES, len(_NOISE_AMPLITUDES)
    frequencies_hz = rng.uniform(*_NOISE_RANGE_HZ, shape)
    phases = rng.random(shape)
    waves = np.sin(2 * np.pi * (frequencies_hz * times_s[:, None, None] + phases))
    return np.asarray(rng.uniform(0.2, 1) * _NOISE_AMPLITUDES * waves.sum(axis=1) * np.sqrt(2 / _NOISE_WAVES))
