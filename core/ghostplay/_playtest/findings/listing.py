"""Judging the suspects, and leaving out those that another explains."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from attrs import define, evolve, field

from ghostplay._play.assessment import Assessment
from ghostplay._playtest.findings.evidence import Evidence, PlayerStats, weigh
from ghostplay._playtest.findings.merging import Passage, passages_of
from ghostplay._playtest.findings.risk import risky_passages
from ghostplay._playtest.findings.setbacks import setbacks
from ghostplay._playtest.findings.spikes import STRETCH, spikes, stumbles
from ghostplay._types.finding import Finding, Place, Severity, Suspect
from ghostplay._types.level import Level
from ghostplay._types.runs import PlayerResults
from ghostplay._util.thresholds import is_under

_SAME_PLACE_S = 0.3
_NOTABLE_COST = 0.1


def find(
    level: Level, suspects: Iterable[Suspect], players: Sequence[PlayerResults], assessment: Assessment | None = None
) -> tuple[Finding, ...]:
    """List a level's findings, the gravest first. Where several explain one passage, a game's own cause wins."""
    common = min(len(player.target_scores) for player in players)
    times_s = players[0].runs[0].result.targets["time_s"][:common]
    named, bodily = passages_of(suspects), [Passage(one) for one in setbacks(players)]
    places = Counter(one.whole.kind for one in (*named, *bodily))
    places.update(spike=common // STRETCH + 1, stumble=common)
    listing = _Listing(level, [PlayerStats(player) for player in players], places)
    if blamed := [passage for passage in named if passage.whole.takes_blame]:
        listing.add(blamed)
        listing.stats = [PlayerStats(player, [passage.whole for passage in blamed]) for player in players]
        named = [passage for passage in named if not passage.whole.takes_blame]
    listing.add(one for one in named if one.whole.at_least not in (None, Severity.INFO))
    listing.add(one for one in named if one.whole.at_least in (None, Severity.INFO))
    listing.add(bodily)
    if not level.is_reactive:  # the rest compare the runs moment by moment
        listing.add(map(Passage, spikes(times_s, players, assessment)))
        risky = dict(risky_passages(assessment, listing.findings)) if assessment else {}
        places.update(one.kind for one in risky)
        listing.add(map(Passage, risky), risky)
        listing.add(map(Passage, stumbles(times_s, players, assessment)))
    return tuple(sorted(listing.findings, key=_gravity, reverse=True))


def _gravity(finding: Finding) -> tuple[int, float, float]:
    return finding.severity, finding.risk or sum(finding.affects.values()), -finding.start_s


@define
class _Listing:
    level: Level
    stats: Sequence[PlayerStats]
    places: Counter[str]  # by kind, how many were looked at
    findings: list[Finding] = field(factory=list)
    _by_second: dict[int, list[Finding]] = field(factory=lambda: defaultdict(list))

    def add(self, passages: Iterable[Passage], risks: dict[Suspect, float] | None = None) -> None:
        """A pattern that is named whoever plays is always listed, but takes no blame that another has taken."""
        judged = [(found, one.whole) for one in passages if (found := self._judged(one, (risks or {}).get(one.whole)))]
        for finding, suspect in sorted(judged, key=lambda pair: _gravity(pair[0]), reverse=True):
            if any(_explains(earlier, finding) for earlier in self._near(finding)):
                if not finding.places or suspect.at_least is None:
                    continue
                finding = evolve(finding, severity=suspect.at_least)
            self.findings.append(finding)
            for second in _seconds(finding):
                self._by_second[second].append(finding)

    def _near(self, finding: Finding) -> Iterator[Finding]:
        return (one for second in _seconds(finding) for one in self._by_second.get(second, ()))

    def _judged(self, passage: Passage, risk: float | None) -> Finding | None:
        suspect = passage.whole
        stumbled = {player.name: (*numbers,) for player in self.stats if (numbers := player.stumbled(suspect))}
        if suspect.at_least is None and not stumbled:
            return None
        evidence = weigh(suspect, self.stats, self.places[suspect.kind])
        if not (grades := [grade for grade in (evidence.severity, suspect.at_least) if grade is not None]):
            return None
        parts = passage.parts if suspect.at_least is not None else ()
        more = f"The passage has {len(parts) - 1} more." if len(parts) > 1 else ""
        return Finding(
            kind=suspect.kind,
            severity=min(max(grades), suspect.at_most),
            start_s=suspect.start_s,
            end_s=suspect.end_s,
            beat=self.level.beat_at(suspect.start_s),
            message=" ".join(filter(None, [suspect.cause, more, *_toll(evidence, self.stats)])),
            advice=suspect.advice,
            affects={name: share for name, share in evidence.shares.items() if share},
            stumbled=stumbled,
            risk=risk,
            places=tuple(Place(one.start_s, self.level.beat_at(one.start_s), one.cause) for one in parts),
            is_fault=bool(parts) and not suspect.situational,
            cost=evidence.cost,
        )


def _toll(evidence: Evidence, stats: Sequence[PlayerStats]) -> Iterator[str]:
    if evidence.cost >= _NOTABLE_COST:
        yield f"It costs {evidence.cost:.0%} of the points here."
    shares = [(player, evidence.shares[player.name]) for player in stats]
    if counts := [f"{player.name} {round(share * player.runs)}/{player.runs}" for player, share in shares if share]:
        yield f"Runs that stumbled: {', '.join(counts)}."


def _seconds(finding: Finding) -> range:
    return range(int(finding.start_s - _SAME_PLACE_S) - 1, int(finding.end_s + _SAME_PLACE_S) + 1)


def _explains(earlier: Finding, later: Finding) -> bool:
    overlap_s = min(earlier.end_s, later.end_s) - max(earlier.start_s, later.start_s) + _SAME_PLACE_S
    return earlier.severity >= later.severity and not is_under(overlap_s, (later.end_s - later.start_s) / 2)
