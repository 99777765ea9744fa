"""The animation model in the Generator role: it plays from the level's properties, with no words."""

from collections import deque
from pathlib import Path

import numpy as np
from attrs import define, field, frozen

import ghostplay
from ghostplay import (
    ConfigError,
    Floats,
    Generator,
    Motion,
    Narrator,
    Plans,
    Player,
    TrainingData,
    Turn,
    within,
)
from ghostplay.learning import on_one_thread
from ghostplay_pgm.animation.diffusion import Sampling
from ghostplay_pgm.animation.network import Network
from ghostplay_pgm.animation.passes import Board, animate
from ghostplay_pgm.animation.window import STRIDE
from ghostplay_pgm.captioned_play import narrator_of
from ghostplay_pgm.cast import FRAME_HZ, PLAYER, poses_of, states_of
from ghostplay_pgm.storage import ANIMATION_NAME, load_network, shipped

_PAST = 16  # frames


@define
class Memory:
    network: Network
    narrator: Narrator
    played: deque[Motion] = field(factory=lambda: deque(maxlen=_PAST))  # the last few chunks


@frozen(kw_only=True)
class Pgm(Generator):
    """Each candidate is one sample of the diffusion."""

    goal_kinds = ("streams",)

    game: str = ""  # whose shipped weights to take; the registry sets it
    weights: Path | None = None  # a folder from the trainer `pgm`
    candidates: int = within(6, 1, 1024)
    planned_s: float = within(0.75, 0.1, 5)  # what the selector sees of each
    played_s: float = within(0.45, 0.05, 5)
    sampler: str = "ddim"
    steps: int = within(5, 1, 1000)
    device: str = "cpu"

    def __attrs_post_init__(self) -> None:
        Sampling(sampler=self.sampler)  # which checks it

    def start(self, player: Player, rng: np.random.Generator) -> Memory:
        network = load_network(self._folder(), self.device)
        return Memory(network, narrator_of(ghostplay.component("game", network.cast.game)))

    def propose(self, turn: Turn) -> Plans:
        memory: Memory = turn.memory
        memory.played.append(turn.recent)
        planned = STRIDE * round(self.planned_s * FRAME_HZ / STRIDE)
        count = max((memory.network.design.frames - 1) * STRIDE, _PAST + planned) + 1
        times_s = (round(float(turn.recent.times_s[-1]) * FRAME_HZ) - _PAST + np.arange(count)) / FRAME_HZ
        sampling = Sampling(sampler=self.sampler, steps=self.steps, fine_steps=1)
        with on_one_thread():
            board = _board(memory, turn, times_s)
            states = animate(memory.network, board, self.candidates, sampling, turn.rng, _PAST + planned + 1)
        return Plans(times_s[_PAST + 1 :][:planned], poses_of(states[:, _PAST + 1 :])[:, :, 0])

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        return plans[choice][: round(self.played_s * FRAME_HZ)]

    def training_data(self) -> TrainingData | None:
        return TrainingData.read(self._folder() / ANIMATION_NAME)

    def _folder(self) -> Path:
        return self.weights or shipped(self.game, "pgm.weights")


def _board(memory: Memory, turn: Turn, times_s: Floats) -> Board:
    cast, past = memory.network.cast, Motion.join(memory.played)
    poses = np.tile(past.poses[-1], (len(times_s), len(cast.actors), 1, 1))
    if len(past) > 1:
        poses[:, 0] = past.at(times_s).poses
    is_known = np.zeros((len(times_s), len(cast.sizes)), bool)
    is_known[: _PAST + 1, cast.properties_of(PLAYER)] = True
    try:
        told = memory.narrator.properties(turn.observation, times_s)
    except LookupError as error:
        raise ConfigError(f"pgm.weights: are of {cast.game}, and cannot play this game") from error
    for number, who in enumerate(cast.actors[1:], 1):
        is_seen = np.isfinite(told[who]).all(axis=(1, 2))
        poses[is_seen, number], is_known[is_seen, cast.properties_of(who)] = told[who][is_seen], True
    return Board(states=states_of(poses), is_known=is_known, cues=cast.cues_from(told, len(times_s)))
