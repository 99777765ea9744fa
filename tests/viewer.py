"""A second reader of BSOR, which keeps the rules of BeatLeader's viewer and ArcViewer. It shares no code with ours."""

import struct

_BEFORE_NAME = "version", "game_version", "timestamp", "player_id"
_AFTER_NAME = "platform", "tracking", "headset", "controller", "hash", "song", "mapper", "difficulty"
_CUT_BYTES = 72


class Viewer:
    """What a viewer would show. A file that a viewer would throw on raises struct.error or AssertionError."""

    def __init__(self, data):
        self.data, self.at = data, 0
        assert self.take("iB") == (0x442D3D69, 1)
        sections = (
            self.info,
            self.frames,
            self.notes,
            *map(self.rows, ("ifff", "ff", "qf")),
            self.offsets,
            self.rows(""),
        )
        for number, section in enumerate(sections):
            assert self.take("B") == (number,)
            section()
        assert self.at == len(data)

    def take(self, code):
        values = struct.unpack_from(f"<{code}", self.data, self.at)
        self.at += struct.calcsize(f"<{code}")
        return values

    def text(self):
        (length,) = self.take("i")
        assert 0 <= length <= 300  # or the viewer takes it for noise, and moves on by a byte
        return self.take(f"{length}s")[0].decode()

    def name(self):
        """Its stated length is not trusted: it ends where the length of a known platform follows."""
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
        self.times_s = [one for one in times_s if one and one <= (self.about["fail"] or one)]

    def notes(self):
        self.events = []
        for _ in range(*self.take("i")):
            self.events.append(self.take("iffi"))
            self.at += _CUT_BYTES * (self.events[-1][3] < 2)

    def rows(self, code):
        return lambda: [self.take(code) for _ in range(*self.take("i"))]

    def offsets(self):
        self.take("14f")
