import numpy as np
from attrs import frozen

from ghostplay import Generator, Part, Plans, Turn, within

FRAME_S, FRAMES = 1 / 60, 30


@frozen
class MyGenerator(Generator):
    """Chop up or down through the nearest target. Fields are settings: --set my-generator.candidates=32."""

    goal_kinds = ("strikes", "hazards")  # a game that needs another kind of goal is refused

    candidates: int = within(8, 1, 1024)
    spread_m: float = within(0.05, 0, 1)

    def propose(self, turn: Turn) -> Plans:
        times_s, goals = turn.recent.times_s[-1] + FRAME_S * np.arange(1, FRAMES + 1), turn.observation.goals
        poses = np.tile(turn.player.standing().poses, (self.candidates, FRAMES, 1, 1))  # (plans, frames, parts, 7)
        for hand in Part.LEFT, Part.RIGHT:
            own = goals.strikes[(goals.strikes["parts"] & (1 << hand)) > 0]
            if len(own):
                targets = own[np.abs(times_s[:, None] - own["time_s"]).argmin(axis=1)]  # one for each frame
                way = np.where(targets["direction"][:, 1] > 0, -1, 1)
                pitch = way * 1.6 * np.tanh(8 * (times_s - targets["time_s"]))  # level at the target's time
                poses[:, :, hand, :3] = targets["position"] - (0, 0, 0.8 * goals.tool_length_m)
                poses[:, :, hand, 3], poses[:, :, hand, 6] = np.sin(pitch / 2), np.cos(pitch / 2)
        # The candidates differ in their aim, and the selector picks one.
        poses[:, :, Part.LEFT :, :2] += turn.rng.normal(0, self.spread_m, (self.candidates, 1, 2, 2))
        return Plans(times_s, poses)
