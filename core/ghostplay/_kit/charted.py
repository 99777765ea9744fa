"""A short way to a game whose goals are all known before play: list the goals, and judge a motion."""

import functools
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
from attrs import define, field, frozen

from ghostplay._kit.drawing import scene_of
from ghostplay._roles.drawing import SupportsScene
from ghostplay._roles.game import Game
from ghostplay._roles.overview import SupportsOverview
from ghostplay._roles.simulator import Simulator, State
from ghostplay._types.level import Level
from ghostplay._types.motion import Motion, Plans
from ghostplay._types.observation import Goals, Observation, Stream
from ghostplay._types.player import Player
from ghostplay._types.result import Incident, Judgement, Outcomes, Result
from ghostplay._types.scene import Scene
from ghostplay._util.arrays import Table
from ghostplay._util.errors import PluginError
from ghostplay._util.settings import within

_AHEAD_S = 2.0  # that an observation covers
_REMEMBERED_S = 8.0  # of what was played, for judging a plan
_LAST_MOMENT_S = 0.5
_UNSEEN = ("id", "time_s", "seen_s", "velocity")  # a stream leaves these out


class ChartedGame(Game, SupportsOverview, SupportsScene):
    """A Game that only reads its files and lists each level's goals. Its observations and its scene come from those.

    A subclass names the tables that it fills in `goal_kinds`.
    """

    @abstractmethod
    def goals(self, level: Level, player: Player) -> Goals:
        """Return all of a level's goals, as this player meets them.

        The id of a strike, a touch or a pose is its row in `Result.targets`. Other ids need only differ in their table.
        """

    def observe(self, state: State) -> Observation:
        """Return the goals of the next two seconds, and a stream of the same for each of `goal_kinds`."""
        goals = _cached_goals(_GameKey(self), state.level, state.player).between(state.time_s, state.time_s + _AHEAD_S)
        tables = goals.tables()
        if missing := [kind for kind in self.goal_kinds if kind not in tables]:
            raise PluginError(f"{type(self).__name__}.goals must give {missing[0]} in `custom`, even with no rows")
        streams = {kind: _stream(tables[kind], state.time_s) for kind in self.goal_kinds}
        return Observation(time_s=state.time_s, goals=goals, streams=streams)

    def overview(self, level: Level, player: Player) -> Observation:
        """Return all of the goals."""
        return Observation(time_s=0.0, goals=_cached_goals(_GameKey(self), level, player))

    def scene(self, level: Level, player: Player) -> Scene:
        """Draw the goals of the built-in kinds. Override this to add shapes for custom ones."""
        return scene_of(_cached_goals(_GameKey(self), level, player))


@frozen
class _GameKey:
    """A game as a key, whether or not its settings can be hashed."""

    game: ChartedGame = field(eq=id)


@functools.lru_cache(maxsize=8)
def _cached_goals(key: _GameKey, level: Level, player: Player) -> Goals:
    return key.game.goals(level, player)


def _stream(goals: Table, now_s: float) -> Stream:
    names = [name for name in goals.dtype.names or () if name not in _UNSEEN]
    columns = [goals[name] - goals["time_s"] if name == "until_s" else goals[name] for name in names]
    flat = [column.reshape(len(goals), np.prod(column.shape[1:], dtype=int)) for column in columns]
    return Stream(goals["time_s"] - now_s, np.concatenate([np.zeros((len(goals), 0)), *flat], axis=1, dtype=np.float32))


@define(eq=False, kw_only=True)
class _Play(State):
    pieces: list[Motion] = field(factory=list)


@frozen(kw_only=True)
class ChartedRules(Simulator[_Play]):
    """A Simulator that only judges a finished motion. Its fields are settings for the multiplier and the life bar.

    The reward terms are `score`, the share of the points at stake that a plan earns, and `mishaps`, its incidents.
    """

    combo_step: int = within(10, 1, 10_000)  # the multiplier rises by 1 after each so many targets in a row
    top_multiplier: int = within(1, 1, 1000)  # a lost target or an incident puts it back to 1
    life_gain: float = within(0.02, 0, 1)  # for a target that earns points; the bar starts full, and 0 fails
    life_loss: float = within(0.1, 0, 1)  # for a lost target or an incident

    @abstractmethod
    def judge(
        self, level: Level, player: Player, motion: Motion, start_s: float, end_s: float
    ) -> tuple[Table, Sequence[Incident]]:
        """Return a row of TARGET for each target whose time is after the start and by the end, and the incidents then.

        `motion.places_at` gives NaN where nothing was played; a target there is lost. One that is GOOD with no points,
        such as a bonus that was passed by, does neither good nor harm.
        """

    def start(self, level: Level, player: Player) -> _Play:
        """Make a state that keeps the motion."""
        return _Play(level=level, player=player)

    def evaluate(self, state: _Play, plans: Plans) -> Outcomes:
        """Judge the targets that are due during the plans."""
        first = len(state.pieces)
        while first and state.pieces[first - 1].times_s[-1] > state.time_s - _REMEMBERED_S:
            first -= 1
        span_s, scores, mishaps = (state.time_s, float(plans.times_s[-1])), [], []
        for plan in range(len(plans)):
            motion = Motion.join([*state.pieces[first:], plans[plan]])
            targets, incidents = self.judge(state.level, state.player, motion, *span_s)
            scores.append(targets["points"].sum() / max(targets["max_points"].sum(), 1e-9))
            mishaps.append(len(incidents))
        return Outcomes({"score": np.array(scores), "mishaps": np.array(mishaps, float)})

    def advance(self, state: _Play, motion: Motion) -> None:
        """Keep the frames. The play is done a moment after the level's `last_s`, which must be its last object's."""
        if len(motion):
            state.pieces.append(motion)
            state.time_s = float(motion.times_s[-1])
            state.done = state.time_s > state.level.last_s + _LAST_MOMENT_S

    def result(self, state: _Play) -> Result:
        """Judge the whole play, and keep the multiplier and the life bar through it."""
        motion = Motion.join(state.pieces or [state.player.standing()])
        targets, incidents = self.judge(state.level, state.player, motion, -np.inf, np.inf)
        is_lost = targets["judgement"] != Judgement.GOOD
        events = list(zip(targets["time_s"].tolist(), targets["points"].tolist(), is_lost.tolist(), strict=True))
        events += [(one.start_s, 0.0, True) for one in incidents]
        score, combo, energy = 0.0, 0, [(min(state.level.first_s, 0.0), 1.0)]
        for time_s, points, is_setback in sorted(events, key=lambda event: event[0]):
            score += points * self._multiplier(combo)
            combo = 0 if is_setback else combo + (points > 0)
            change = -self.life_loss if is_setback else self.life_gain * (points > 0)
            energy.append((time_s, min(max(round(energy[-1][1] + change, 9), 0.0), 1.0)))
        return Result(
            score=score,
            max_score=sum(most * self._multiplier(combo) for combo, most in enumerate(targets["max_points"].tolist())),
            targets=targets,
            incidents=(*incidents,),
            energy=np.array(energy),
            failed_s=next((time_s for time_s, life in energy if not life), None),
        )

    def _multiplier(self, combo: int) -> int:
        return min(1 + combo // self.combo_step, self.top_multiplier)
