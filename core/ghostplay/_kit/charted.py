"""Base classes for a VR game whose levels are fixed in advance, as a rhythm game's charts are.

Goals are what a level asks of the player, such as notes to swing through or obstacles to avoid. They are held in one
structured array for each kind, where `time_s` is when a goal is due and `until_s` is when a lasting one ends. A target
is a goal that earns points. An incident is a mistake other than failing a target, such as hitting a bomb.
"""

import functools
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
from attrs import define, field, frozen

from ghostplay._kit.drawing import draw_goals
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

_OBSERVATION_HORIZON_S = 2.0
_HISTORY_S = 8.0  # `evaluate` gives `judge` this much of the earlier motion as context
_END_DELAY_S = 0.5  # after the level's last object
_NON_FEATURE_FIELDS = ("id", "time_s", "seen_s", "velocity")


class ChartedGame(Game, SupportsOverview, SupportsScene):
    """A Game whose observations and 3D scene are derived from a fixed list of goals.

    A subclass reads its files, implements `goals`, and lists the kinds of goal that it uses in `goal_kinds`.
    """

    @abstractmethod
    def goals(self, level: Level, player: Player) -> Goals:
        """List all of a level's goals.

        Args:
            level: A level that this game has read.
            player: The player, in case the goals depend on their height or reach.

        Returns:
            The goals. The id of a strike (a note to swing through), a touch (a point to reach) or a pose (a position to
                hold) is its index among the level's targets. Other ids need only be unique within their kind.
        """

    def observe(self, state: State) -> Observation:
        """Return the goals of the next two seconds, both as they are and as feature vectors for learned players.

        Raise PluginError if `goals` gave no array for a kind that `goal_kinds` lists.
        """
        all_goals = _cached_goals(_GameKey(self), state.level, state.player)
        goals = all_goals.between(state.time_s, state.time_s + _OBSERVATION_HORIZON_S)
        tables = goals.tables()
        if missing := [kind for kind in self.goal_kinds if kind not in tables]:
            raise PluginError(f"{type(self).__name__}.goals must give {missing[0]} in `custom`, even with no rows")
        streams = {kind: _make_stream(tables[kind], state.time_s) for kind in self.goal_kinds}
        return Observation(time_s=state.time_s, goals=goals, streams=streams)

    def overview(self, level: Level, player: Player) -> Observation:
        """Return all of the goals."""
        return Observation(time_s=0.0, goals=_cached_goals(_GameKey(self), level, player))

    def scene(self, level: Level, player: Player) -> Scene:
        """Draw the goals of the built-in kinds. Override this to add shapes for custom ones."""
        return draw_goals(_cached_goals(_GameKey(self), level, player))


@frozen
class _GameKey:
    """A cache key that compares games by identity, as their settings may not be hashable."""

    game: ChartedGame = field(eq=id)


@functools.lru_cache(maxsize=8)
def _cached_goals(key: _GameKey, level: Level, player: Player) -> Goals:
    return key.game.goals(level, player)


def _make_stream(goals: Table, now_s: float) -> Stream:
    """Convert the goals of one kind to a Stream: the seconds until each is due, and a feature vector for each.

    The features are all of the fields except _NON_FEATURE_FIELDS. `until_s` is converted to the goal's duration.
    """
    columns = [np.zeros((len(goals), 0))]  # in case no field is a feature
    for name in goals.dtype.names or ():
        if name not in _NON_FEATURE_FIELDS:
            values = goals[name] - goals["time_s"] if name == "until_s" else goals[name]
            columns.append(values.reshape(len(goals), np.prod(values.shape[1:], dtype=int)))
    return Stream(goals["time_s"] - now_s, np.concatenate(columns, axis=1, dtype=np.float32))


@define(eq=False, kw_only=True)
class _ChartedState(State):
    """A state that only records the motion so far."""

    chunks: list[Motion] = field(factory=list)


@frozen(kw_only=True)
class ChartedRules(Simulator[_ChartedState]):
    """A Simulator that is derived from one method, `judge`. It adds a combo multiplier and a life bar.

    The life bar starts at 1, and the player fails at 0.

    Attributes:
        combo_step: The multiplier rises by 1 after this many targets in a row.
        top_multiplier: The highest multiplier. A failed target or an incident resets it to 1.
        life_gain: The life gained for a target that earns points.
        life_loss: The life lost for a failed target or an incident.
    """

    combo_step: int = within(10, 1, 10_000)
    top_multiplier: int = within(1, 1, 1000)
    life_gain: float = within(0.02, 0, 1)
    life_loss: float = within(0.1, 0, 1)

    @abstractmethod
    def judge(
        self, level: Level, player: Player, motion: Motion, start_s: float, end_s: float
    ) -> tuple[Table, Sequence[Incident]]:
        """Judge the targets and find the incidents in a span of time.

        Args:
            level: The level that is played.
            player: Who plays it.
            motion: The head's and hands' poses. A target outside its time range, where `motion.places_at` gives NaN
                positions, counts as failed.
            start_s: The span's start, which is excluded.
            end_s: The span's end, which is included.

        Returns:
            (targets, incidents). `targets` is a structured array of dtype `TARGET`, with the time, judgement and points
                of each target in the span. One that is GOOD with no points, such as a skipped bonus, affects neither
                the combo nor the life bar.
        """

    def start(self, level: Level, player: Player) -> _ChartedState:
        """Create a state that records the motion."""
        return _ChartedState(level=level, player=player)

    def evaluate(self, state: _ChartedState, plans: Plans) -> Outcomes:
        """Judge each plan (a candidate motion of the head and hands for the next second or so) without playing it.

        The result has each plan's `score` (the fraction of the available points) and `mishaps` (number of incidents).
        """
        first_chunk = len(state.chunks)
        while first_chunk and state.chunks[first_chunk - 1].times_s[-1] > state.time_s - _HISTORY_S:
            first_chunk -= 1
        end_s = float(plans.times_s[-1])
        scores = []
        incident_counts = []
        for index in range(len(plans)):
            motion = Motion.join([*state.chunks[first_chunk:], plans[index]])
            targets, incidents = self.judge(state.level, state.player, motion, state.time_s, end_s)
            scores.append(targets["points"].sum() / max(targets["max_points"].sum(), 1e-9))
            incident_counts.append(len(incidents))
        return Outcomes({"score": np.array(scores), "mishaps": np.array(incident_counts, float)})

    def advance(self, state: _ChartedState, motion: Motion) -> None:
        """Record the frames, and set `done` shortly after `level.last_s`, the time of the level's last object."""
        if len(motion):
            state.chunks.append(motion)
            state.time_s = float(motion.times_s[-1])
            state.done = state.time_s > state.level.last_s + _END_DELAY_S

    def result(self, state: _ChartedState) -> Result:
        """Judge all of the recorded motion, and return the score with its multipliers and the life bar's history."""
        motion = Motion.join(state.chunks or [state.player.standing()])
        targets, incidents = self.judge(state.level, state.player, motion, -np.inf, np.inf)
        failures = targets["judgement"] != Judgement.GOOD
        events = list(zip(targets["time_s"].tolist(), targets["points"].tolist(), failures.tolist(), strict=True))
        events += [(incident.start_s, 0.0, True) for incident in incidents]
        score = 0.0
        combo = 0
        life = 1.0
        life_history = [(min(state.level.first_s, 0.0), life)]
        for time_s, points, is_failure in sorted(events, key=lambda event: event[0]):
            score += points * self._multiplier(combo)
            if is_failure:
                combo = 0
                life -= self.life_loss
            elif points > 0:
                combo += 1
                life += self.life_gain
            life = min(max(round(life, 9), 0.0), 1.0)
            life_history.append((time_s, life))
        max_points = targets["max_points"].tolist()
        return Result(
            score=score,
            max_score=sum(points * self._multiplier(combo) for combo, points in enumerate(max_points)),
            targets=targets,
            incidents=tuple(incidents),
            energy=np.array(life_history),
            failed_s=next((time_s for time_s, life in life_history if not life), None),
        )

    def _multiplier(self, combo: int) -> int:
        return min(1 + combo // self.combo_step, self.top_multiplier)
