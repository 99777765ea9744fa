"""The one reading of a level that every check works on."""

import functools
import itertools
from collections.abc import Iterator, Sequence

from attrs import frozen

from ghostplay import Level, Player, Severity, Suspect
from ghostplay_beatsaber import words
from ghostplay_beatsaber.beatmap import Beatmap
from ghostplay_beatsaber.checks.grid import Block, Timeline, blocks_on_grid
from ghostplay_beatsaber.checks.snapping import snap_to_grid
from ghostplay_beatsaber.checks.swings import Swing, swings_of
from ghostplay_beatsaber.course.layout import Course, lay_out
from ghostplay_beatsaber.observation import strikes_of

_PLAYER = Player("on the plain grid", height_m=1.8)
EYE_M = float(_PLAYER.standing().poses[0, 0, 1])

_SITUATIONAL = {
    *("sharp turn", "slow reset", "early bomb reset", "vision block", "flick", "slow slider", "uneven slider", "paul"),
    *("crossover", "wide inward double", "sky stream", "long crouch", "corner crouch", "hidden bomb"),
}


@frozen(eq=False, kw_only=True)
class Reading:
    beatmap: Beatmap
    course: Course
    targets: Timeline[Block]
    bombs: Timeline[Block]
    hands: Sequence[Timeline[Swing]]  # red's swings and blue's, by their starts

    @staticmethod
    @functools.lru_cache(maxsize=8)
    def of(level: Level) -> "Reading":
        beatmap = snap_to_grid(Beatmap.expect(level))
        course = lay_out(beatmap, _PLAYER)
        targets, strikes = blocks_on_grid(course.targets), strikes_of(course.targets)
        hands = [
            swings_of([one for one in targets.items if one.hand == hand], strikes[course.targets["colour"] == hand])
            for hand in range(2)
        ]
        return Reading(
            beatmap=beatmap,
            course=course,
            targets=targets,
            bombs=blocks_on_grid(course.bombs),
            hands=[Timeline(swings, [swing.start_s for swing in swings]) for swings in hands],
        )

    def swings(self) -> Iterator[Swing]:
        return itertools.chain.from_iterable(hand.items for hand in self.hands)

    def successions(self) -> Iterator[tuple[Swing, Swing]]:
        """Each swing with the same hand's next."""
        return itertools.chain.from_iterable(itertools.pairwise(hand.items) for hand in self.hands)

    def gap(self, start_s: float, end_s: float) -> str:
        """The time between two moments, as an editor would give it."""
        return words.beats(abs(self.beatmap.beat_at(end_s) - self.beatmap.beat_at(start_s)))


def named(block: Block) -> str:
    return words.block(block.hand, block.cell, block.arrow, block.kind)


def suspect(
    kind: str,
    span_s: tuple[float, float] | Swing | Block,
    what: str,
    at_least: Severity | None = None,
    at_most: Severity = Severity.WARNING,
    incident: str | None = None,
) -> Suspect:
    if isinstance(span_s, Swing):
        span_s = span_s.start_s, span_s.end_s
    elif isinstance(span_s, Block):
        span_s = span_s.time_s, span_s.time_s
    return Suspect(
        kind=kind,
        start_s=float(min(span_s)),
        end_s=float(max(span_s)),
        cause=f"{kind.capitalize()}: {what}.",
        incident=incident,
        at_least=at_least,
        at_most=at_most,
        situational=kind in _SITUATIONAL,
    )
