"""The patterns that mappers know as trouble. Most become findings only if players do stumble there."""

import itertools
from collections.abc import Iterator

from ghostplay import Level, Player, Suspect
from ghostplay_beatsaber.course import lay_out
from ghostplay_beatsaber.suspects import flow, hazards, notes, sight
from ghostplay_beatsaber.suspects.swings import swings_of

_PLAYER = Player("of usual height")


def suspects_in(level: Level) -> Iterator[Suspect]:
    course = lay_out(level, _PLAYER)
    left, right = (swings_of(course.targets, hand) for hand in range(2))
    eye_m = float(_PLAYER.standing().poses[0, 0, 1])
    return itertools.chain(
        hazards.dead_ends(course.slabs, eye_m),
        notes.uncuttable(course.targets),
        hazards.bombs_in_swings(course.bombs, [*left, *right]),
        flow.parity_breaks(left, course.bombs),
        flow.parity_breaks(right, course.bombs),
        flow.leaps(left),
        flow.leaps(right),
        flow.crossovers(left, -1),
        flow.crossovers(right, 1),
        flow.handclaps(left, right),
        sight.vision_blocks(course, eye_m),
        sight.hot_start(course, eye_m),
        sight.short_jump(course.targets),
        hazards.walls_to_dodge(course.slabs, eye_m),
        hazards.bombs_to_avoid(course.bombs),
    )
