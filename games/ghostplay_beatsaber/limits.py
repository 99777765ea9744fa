"""Limits beyond which a map or a replay is refused. docs/reference/formats.md compares them with real files."""

MAX_REPLAY_BYTES = 200 << 20
MAX_LEVELS = 200
MAX_OBJECTS = 200_000  # of one kind in one level
MAX_DURATION_S = 4 * 3600.0
MAX_FRAMES = 2_000_000
NJS_RANGE = (0.1, 1000.0)
