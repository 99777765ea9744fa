"""Catch fireflies with two nets. Each settles shortly before its time, as far from your hands as it can."""

import hashlib
from pathlib import Path

import numpy as np
from attrs import define, frozen

import ghostplay as gp
from ghostplay.reading import blaming, entries, numbers, parse

NET_M = 0.4  # from a hand to its net
NOTICE_S = 1.5  # a firefly settles this long before its time
WINDOW_S = 0.08  # and can be caught this long before or after it
PERCHES_X_M = np.array([-0.6, 0.0, 0.6])
PERCH_AHEAD_M = 0.7


@frozen(eq=False, kw_only=True)
class Meadow(gp.Level):
    """A level: each firefly's time and height."""

    times_s: gp.Floats
    heights_m: gp.Floats


@define(eq=False, kw_only=True)
class Hunt(gp.State):
    """The state of a play."""

    level: Meadow
    positions: gp.Floats  # (fireflies, 3); NaN until a firefly has settled
    nearest_m: gp.Floats  # (fireflies,): how near a net has come
    last: gp.Motion  # the frame played last


@frozen
class FirefliesGame(gp.Game, gp.SupportsScene):
    """Reads the files, and describes what a player sees."""

    example = Path(__file__).with_name("example.fireflies")

    def recognise(self, path: Path) -> float:
        """Claim the files whose names end in .fireflies."""
        return float(path.suffix.lower() == ".fireflies")

    def read(self, path: Path) -> gp.LevelSet:
        """Read the one level in a JSON file."""
        warnings: list[str] = []
        with blaming(path):  # an error in here names the file
            data = path.read_bytes()
            flies = entries(parse(data, warnings.append), "fireflies")
            times_s = numbers(flies, "time_s")
            heights_m = numbers(flies, "height_m")
            if not flies or (np.diff(times_s, prepend=0, append=3600) < 0).any():
                raise gp.FileError("must list fireflies in order of time_s, from 0 to 3600")
        span = {"first_s": times_s[0], "last_s": times_s[-1]}
        level = Meadow(id="Meadow", counts={"fireflies": len(flies)}, **span, times_s=times_s, heights_m=heights_m)
        digest = hashlib.sha256(data).hexdigest()
        return gp.LevelSet(path=path, title=path.stem, hash=digest, levels=(level,), warnings=tuple(warnings))

    def observe(self, state: gp.State) -> gp.Observation:
        """Describe the settled fireflies twice: as goals for the planner, and as a stream for generators that learn."""
        assert isinstance(state, Hunt)
        ids = np.flatnonzero(~np.isnan(state.positions[:, 0]) & (state.level.times_s + WINDOW_S > state.time_s))
        times_s = state.level.times_s[ids]
        strikes = np.zeros(len(ids), gp.STRIKE)
        strikes["id"] = ids
        strikes["time_s"] = times_s
        strikes["seen_s"] = times_s - NOTICE_S
        strikes["position"] = state.positions[ids]
        strikes["with_tip"] = True
        strikes["wind_up_deg"] = 30
        strikes["parts"] = 1 << gp.Part.LEFT | 1 << gp.Part.RIGHT
        goals = gp.Goals(strikes=strikes, tool_length_m=NET_M)
        stream = gp.Stream(times_s - state.time_s, state.positions[ids])
        return gp.Observation(time_s=state.time_s, goals=goals, streams={"fireflies": stream})

    def scene(self, level: gp.Level, player: gp.Player) -> gp.Scene:
        """Return an empty scene. The fireflies' positions depend on the play, so they are in its result."""
        return gp.Scene(shapes=np.zeros(0, gp.SHAPE), tool_length_m=NET_M)


@frozen
class Rules(gp.Simulator[Hunt]):
    """Gives each firefly up to 100 points, by how near a net comes."""

    reach_m: float = gp.within(0.25, 0.01, 1)  # a net this far off earns nothing

    def start(self, level: gp.Level, player: gp.Player) -> Hunt:
        """Start a play in which no firefly has settled."""
        assert isinstance(level, Meadow)
        positions = np.full((len(level.times_s), 3), np.nan)
        nearest_m = np.full(len(level.times_s), np.inf)
        return Hunt(level=level, player=player, positions=positions, nearest_m=nearest_m, last=player.standing())

    def evaluate(self, state: Hunt, plans: gp.Plans) -> gp.Outcomes:
        """Return the total score after each plan."""
        points = [self._points(simulate(state, plans[plan])[1]).sum() for plan in range(len(plans))]
        return gp.Outcomes({"score": np.array(points)})

    def advance(self, state: Hunt, motion: gp.Motion) -> None:
        """Play a chunk of motion."""
        state.positions, state.nearest_m = simulate(state, motion)
        state.last = motion[-1:]
        state.time_s = float(motion.times_s[-1])
        state.done = state.time_s > state.level.last_s + WINDOW_S

    def result(self, state: Hunt) -> gp.Result:
        """Return each firefly's points, and a sphere for the 3D view."""
        times_s = state.level.times_s
        points = self._points(state.nearest_m)
        targets = np.zeros(len(times_s), gp.TARGET)
        targets["time_s"] = targets["judged_s"] = times_s
        targets["points"] = points
        targets["max_points"] = 100
        targets["judgement"] = np.where(points, gp.Judgement.GOOD, gp.Judgement.MISS)
        shapes = np.zeros(len(times_s), gp.SHAPE)
        shapes["form"] = gp.Form.SPHERE
        shapes["colour"] = 220, 255, 90, 255
        shapes["size_m"] = 0.12
        shapes["start_s"] = times_s - NOTICE_S
        shapes["time_s"] = times_s
        shapes["end_s"] = times_s + WINDOW_S
        shapes["position"] = np.nan_to_num(state.positions)
        shapes["target"] = np.arange(len(times_s))
        return gp.Result(score=points.sum(), max_score=100 * len(points), targets=targets, shapes=shapes)

    def _points(self, nearest_m: gp.Floats) -> gp.Floats:
        return np.asarray(100 * (1 - nearest_m / self.reach_m)).clip(min=0).round()


def simulate(state: Hunt, motion: gp.Motion) -> tuple[gp.Floats, gp.Floats]:
    """Return `positions` and `nearest_m` after these frames, as copies, so that trying a plan changes nothing."""
    level = state.level
    positions = state.positions.copy()
    nearest_m = state.nearest_m.copy()
    hands = gp.Motion.join([state.last, motion]).poses[:, gp.Part.LEFT :]
    nets = hands[..., :3] + NET_M * gp.axes_of(hands)[..., 2, :]
    nets = np.linspace(nets[:-1], nets[1:], 8, axis=1)  # (frames, steps, hands, 3), as a net goes far in one frame
    for fly in range(*level.times_s.searchsorted([motion.times_s[0] - WINDOW_S, motion.times_s[-1] + NOTICE_S])):
        if np.isnan(positions[fly, 0]):  # here the game reacts to the player
            frame = min(motion.times_s.searchsorted(level.times_s[fly] - NOTICE_S), len(motion) - 1)
            distances_m = np.abs(PERCHES_X_M[:, None] - nets[frame, -1, :, 0]).min(axis=1)
            positions[fly] = PERCHES_X_M[distances_m.argmax()], level.heights_m[fly], PERCH_AHEAD_M
        in_time = np.abs(motion.times_s - level.times_s[fly]) < WINDOW_S
        nearest_m[fly] = np.linalg.norm(nets[in_time] - positions[fly], axis=-1).min(initial=nearest_m[fly])
    return positions, nearest_m
