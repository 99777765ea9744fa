"""A second reader of BSOR, which keeps the rules of BeatLeader's viewer and ArcViewer. It shares no code with ours."""

import math
import struct

_BEFORE_NAME = "version", "game_version", "timestamp", "player_id"
_AFTER_NAME = "platform", "tracking", "headset", "controller", "hash", "song", "mapper", "difficulty"


def _points(scoring_type, distance_m, _angle_deg, before, after):
    if scoring_type in (7, 10):
        return 20
    before = 1 if scoring_type in (5, 8, 9, 12) else min(before, 1)
    after = 1 if scoring_type in (4, 8, 9, 11, 12) else 0 if scoring_type == 6 else min(after, 1)
    return round(70 * before) + round(30 * after) + round(15 * max(1 - distance_m / 0.3, 0))


class Viewer:
    """What a viewer would show. A file that a viewer would throw on raises struct.error or AssertionError."""

    def __init__(self, data):
        self.data = data
        self.at = 0
        assert self.take("iB") == (0x442D3D69, 1)
        sections = (
            self.info,
            self.frames,
            self.notes,
            self.walls,
            *map(self.rows, ("ff", "qf")),
            self.offsets,
            self.rows(""),
        )
        for number, section in enumerate(sections):
            assert self.take("B") == (number,)
            section()
        assert self.at == len(data)

    def take(self, code):
        """Read the next values, by a `struct` format."""
        values = struct.unpack_from(f"<{code}", self.data, self.at)
        self.at += struct.calcsize(f"<{code}")
        return values

    def text(self):
        (length,) = self.take("i")
        assert 0 <= length <= 300  # or the viewer takes it for noise, and moves on by a byte
        return self.take(f"{length}s")[0].decode()

    def name(self):
        """Read the player's name. Its stated length is not trusted: it ends where a known platform's length follows."""
        (length,) = self.take("i")
        while length and struct.unpack_from("<i", self.data, self.at + length)[0] not in (5, 6, 8):
            length += 1
        return self.take(f"{length}s")[0].decode()

    def info(self):
        self.about = {key: self.text() for key in _BEFORE_NAME} | {"name": self.name()}
        self.about |= {key: self.text() for key in _AFTER_NAME} | {"score": self.take("i")[0]}
        self.about |= {key: self.text() for key in ("mode", "environment", "modifiers")}
        self.about |= zip(("jump", "left", "height", "start", "fail", "speed"), self.take("f?ffff"), strict=True)

    def frames(self):
        times_s = [self.take("fi21f")[0] for _ in range(*self.take("i"))]
        end_s = self.about["fail"] or math.inf
        self.times_s = [time_s for time_s in times_s if time_s and time_s <= end_s]

    def notes(self):
        self.events = []
        self.points = []
        for _ in range(*self.take("i")):
            self.events.append(self.take("iffi"))
            id, _, _, outcome = self.events[-1]
            cut = self.take("56x4f") if outcome < 2 else None
            self.points.append(_points(id // 10_000, *cut) if outcome == 0 else None)

    def walls(self):
        self.wall_hits_s = [self.take("ifff")[2] for _ in range(*self.take("i"))]

    def total(self):
        """Add up the events in the file's order, with each wall hit put in at its time. Ids must be on the grid."""
        timeline = [(event[1], points) for event, points in zip(self.events, self.points, strict=True)]
        timeline += [(time_s, None) for time_s in self.wall_hits_s]
        total = progress = 0
        multiplier = 1
        for _, points in sorted(timeline, key=lambda entry: entry[0]):
            if points is None:
                multiplier = max(multiplier // 2, 1)
                progress = 0
                continue
            progress += 1
            if multiplier < 8 and progress == 2 * multiplier:
                multiplier *= 2
                progress = 0
            total += multiplier * points
        return total

    def rows(self, code):
        return lambda: [self.take(code) for _ in range(*self.take("i"))]

    def offsets(self):
        self.take("14f")
