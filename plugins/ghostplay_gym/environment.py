"""A level as an environment."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import gymnasium
import numpy as np

import ghostplay
from ghostplay import Floats, Game, GhostplayError, Level, LevelSet, Plans, Player, Simulator, State
from ghostplay_gym.actions import FRAME_S, action_space, move
from ghostplay_gym.observations import encode, observation_space

FRAMES, OBJECTS = 4, 4

_LEAD_IN_S = 0.5  # as in a playtest


class GhostplayEnv(gymnasium.Env[Any, Any]):
    """An episode is one play of one level. It ends with the level, and goes on after a fail, as in a playtest.

    An action is the wanted pose of the head and both hands: 18 numbers from -1 to 1. An observation has the present
    `pose` in the same numbers, and an array for each of the game's object streams. The reward is the weighted sum of
    the simulator's terms, which `info["terms"]` has one by one. The last step's info also has `accuracy` and `passed`.

    Args:
        path: A map's folder, zip or file, or what `ghostplay.read_levels` returned.
        level: The level's id. With None, each episode draws one of those that can be played.
        player: Whose height and handedness count.
        frames: The frames at 60 Hz in one step.
        objects: How many of each stream's coming objects are seen.
        weights: Of the reward terms, by name; by default, those of the game's `best-of-n` selector.
        game, simulator, settings, registry: As in `ghostplay.playtest`.

    Raises:
        GhostplayError: The map cannot be read or played, or a name or a setting is wrong.
    """

    _state: State
    _command: Floats  # the present pose, in an action's numbers

    def __init__(
        self,
        path: str | PathLike[str] | LevelSet,
        *,
        level: str | None = None,
        player: Player | None = None,
        frames: int = FRAMES,
        objects: int = OBJECTS,
        weights: Mapping[str, float] | None = None,
        game: str | Game | None = None,
        simulator: str | Simulator[Any] | None = None,
        settings: Mapping[str, Mapping[str, Any]] | None = None,
        registry: str | PathLike[str] | None = None,
    ) -> None:
        if min(frames, objects) < 1:
            raise GhostplayError("frames and objects must be 1 or more")
        options: dict[str, Any] = {"game": game, "settings": settings, "registry": registry}
        self._game: Game = ghostplay.component("game", map=path, **options)
        self._simulator: Simulator[Any] = ghostplay.component("simulator", simulator, map=path, **options)
        self._levels = _playable(
            path if isinstance(path, LevelSet) else ghostplay.read_levels(path, game=self._game), level, self._game
        )
        self._player, self._frames, self._objects = player or Player("policy"), frames, objects
        self._weights = (
            ghostplay.component("selector", "best-of-n", map=path, **options).weights if weights is None else weights
        )
        self._start(self._levels[0])
        self.action_space = action_space()
        self.observation_space = observation_space(self._game.observe(self._state), objects)
        standing = self._player.standing(self._state.time_s + FRAME_S)
        terms = self._simulator.evaluate(self._state, Plans(standing.times_s, standing.poses[None])).terms
        if strange := self._weights.keys() - terms.keys():
            raise GhostplayError(f"weights: the simulator has no term {min(strange)!r}; it has {', '.join(terms)}")

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Floats], dict[str, Any]]:
        """Start a play. The info has the `level`'s id."""
        super().reset(seed=seed)
        self._start(self._levels[self.np_random.integers(len(self._levels))])
        return self._observe(), {"level": self._state.level.id}

    def step(self, action: Floats) -> tuple[dict[str, Floats], float, bool, bool, dict[str, Any]]:
        """Move towards the action's pose for one step."""
        state = self._state
        self._command, motion = move(self._command, action, self._player, state.time_s, self._frames)
        outcomes = self._simulator.evaluate(state, Plans(motion.times_s, motion.poses[None]))
        self._simulator.advance(state, motion)
        terms = {name: float(values[0]) for name, values in outcomes.terms.items()}
        info: dict[str, Any] = {"terms": terms}
        if state.done:
            result = self._simulator.result(state)
            info |= {"accuracy": float(result.accuracy), "passed": result.failed_s is None}
        reward = sum(weight * terms[name] for name, weight in self._weights.items())
        return self._observe(), float(reward), bool(state.done), False, info

    def _start(self, level: Level) -> None:
        self._state = self._simulator.start(level, self._player)
        if level.is_reactive:
            self._state.dice = np.random.default_rng(self.np_random.integers(2**63))
        self._simulator.advance(self._state, self._player.standing(min(level.first_s, 0) - _LEAD_IN_S))
        self._command = np.zeros(action_space().shape, np.float32)

    def _observe(self) -> dict[str, Floats]:
        return encode(self._game.observe(self._state), self._command, self._objects)


def _playable(source: LevelSet, id: str | None, game: Game) -> list[Level]:
    levels = source.levels if id is None else (source.level(id, game),)
    if not (playable := [level for level in levels if not level.skipped]):
        raise GhostplayError(f"{source.path}: nothing can be played: {levels[0].skipped if levels else 'it is empty'}")
    return playable
