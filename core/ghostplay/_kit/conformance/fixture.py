"""What a check has to work with, and how it fails."""

import functools
import pickle
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, frozen

from ghostplay._play.rollout import roll_out
from ghostplay._play.scoring import start_play
from ghostplay._roles.agent import Agent
from ghostplay._roles.simulator import State
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion, Plans
from ghostplay._types.result import Result
from ghostplay._util.errors import GhostplayError
from ghostplay._util.fingerprints import fingerprint

AFTER_THE_LAST_S = 30.0

_CHUNK_FRAMES = 45


class CheckFailedError(Exception):
    """Its message says what to fix."""


def require(condition: object, advice: str) -> None:
    if not condition:
        raise CheckFailedError(advice)


def require_refusal(read: Callable[[Path], object], folder: Path, suffix: str) -> None:
    """A method that reads files must refuse a missing one and a damaged one, by name."""
    (folder / f"damaged{suffix}").write_bytes(b"\xff{ damaged")
    for path in folder / f"absent{suffix}", folder / f"damaged{suffix}":
        try:
            read(path)
        except GhostplayError as error:
            require(path.name in str(error), f"the message of {read.__name__}'s error must name the file")
        except Exception as error:
            advice = f"{read.__name__} must raise GhostplayError for a bad file, not {error!r}"
            raise CheckFailedError(advice) from error
        else:
            raise CheckFailedError(f"{read.__name__} must raise GhostplayError for a file that is {path.stem}")


def is_same(first: object, second: object) -> bool:
    return fingerprint(first) == fingerprint(second)


def is_close(first: Any, second: Any) -> bool:
    return np.shape(first) == np.shape(second) and np.allclose(first, second, rtol=1e-4, atol=1e-4)


def pickle_copy(value: Any, noun: str) -> Any:
    """A copy, as a worker process would get it."""
    try:
        return pickle.loads(pickle.dumps(value))
    except Exception as error:
        advice = "define its class at the top of a module, and keep lambdas and open files out of it"
        raise CheckFailedError(f"{noun} cannot be sent to a worker ({error}); {advice}") from error


def check_poses(times_s: Any, poses: Any, noun: str) -> None:
    require(len(times_s) and (np.diff(times_s) > 0).all(), f"{noun} must have one frame or more, at rising times")
    require(np.isfinite(poses).all(), f"{noun} must hold no NaN and no infinity")
    lengths = np.linalg.norm(poses[..., 3:], axis=-1)
    require(np.allclose(lengths, 1, atol=0.01), f"the rotations in {noun} must be quaternions of length 1")


@frozen(slots=False)
class Fixture:
    """The component under test, among the game's usual others."""

    role: str
    component: Any
    usual: Agent
    path: Path

    @property
    def agent(self) -> Agent:
        return self.agent_with(self.component)

    def agent_with(self, component: Any) -> Agent:
        return evolve(self.usual, **{self.role: component})

    @functools.cached_property
    def level(self) -> Level:
        levels = [level for level in self.agent.game.read(self.path).levels if not level.skipped]
        require(levels, f"{self.path} must hold a level that can be played")
        return levels[0]

    @property
    def motion(self) -> Motion:
        """A whole play by the usual generator."""
        return self._play[0]

    @functools.cached_property
    def _play(self) -> tuple[Motion, Result]:
        agent = self.agent if self.role in ("game", "simulator") else self.usual
        return roll_out(agent, self.level, np.random.default_rng(0), self.level.last_s + AFTER_THE_LAST_S)

    @property
    def seed(self) -> int | None:
        """Of that play's dice."""
        return self._play[1].seed if self.level.is_reactive else None

    def start(self) -> State:
        return start_play(self.agent.simulator, self.level, self.usual.player, self.seed)

    def steps(self) -> Iterator[tuple[State, Plans]]:
        """The state before each piece of that play, and three plans for it: the piece, and two that are off."""
        state, motion = self.start(), self.motion
        self.agent.simulator.advance(state, motion[:1])
        for first in range(1, len(motion), _CHUNK_FRAMES):
            piece = motion[first : first + _CHUNK_FRAMES]
            poses = np.stack([piece.poses] * 3)
            poses[..., 0] += np.array([0, 0.1, -0.5])[:, None, None]
            yield state, Plans(piece.times_s, poses)
            self.agent.simulator.advance(state, piece)
