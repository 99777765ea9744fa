"""The patterns that mappers know as trouble. Faults are named whoever plays; the rest, if players stumble there."""

from collections.abc import Iterator

from ghostplay import Level, Suspect
from ghostplay_beatsaber.checks import bombs, hands, hitboxes, jump, notes, pace, parity, sight, turns, walls
from ghostplay_beatsaber.checks.reading import Reading

_CHECKS = (
    walls.dead_ends,
    notes.uncuttable,
    notes.stacked,
    notes.hidden,
    bombs.bomb_walls,
    hitboxes.bombs_in_swings,
    parity.parity,
    notes.awkward_swings,
    hands.doubles,
    hitboxes.notes_in_swings,
    hands.face_punchers,
    walls.dodges,
    pace.hurried,
    pace.sliders,
    pace.sky_streams,
    sight.vision_blocks,
    sight.walls_in_view,
    sight.hot_start,
    jump.jump_settings,
    walls.crouches,
    walls.tight_walls,
    bombs.tight_bombs,
)


def run_checks(level: Level) -> Iterator[Suspect]:
    reading = Reading.of(level)
    yield from turns.on_one_grid(reading, (suspect for check in _CHECKS for suspect in check(reading)))
    yield from turns.turns(reading)
