"""What is too much to be a real map or replay. docs/formats.md sets these beside the largest files seen."""

LARGEST_REPLAY_BYTES = 200 << 20
MOST_LEVELS = 200
MOST_OBJECTS = 200_000  # of one kind in one level
LONGEST_S = 4 * 3600.0
NJS_RANGE = (0.1, 1000.0)
MOST_FRAMES = 2_000_000
