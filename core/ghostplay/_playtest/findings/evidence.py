"""Whether players stumble in a passage more often than their luck elsewhere explains."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from attrs import evolve, frozen

from ghostplay._types.finding import Severity, Suspect
from ghostplay._types.result import Judgement, Result
from ghostplay._types.runs import PlayerResults
from ghostplay._util.arrays import Floats

_SLACK_S, _INCIDENT_SLACK_S = 0.002, 0.2
_OUT_OF_DEPTH = 0.12  # a player who loses more of the targets than this says nothing about any one passage
_RAREST = 0.002  # no player is taken to be safer than this
_STRONG = 0.9  # the share of points from which a player's failure is the level's fault
# Surprise is minus the logarithm of a bound on the chance that luck gives so many stumbles in any of the places
# that were looked at: 5 is 1 in 150 at most.
_SURE, _SUGGESTIVE = 5.0, 2.5
_OFTEN, _SOMETIMES, _NEARLY_ALWAYS = 0.3, 0.2, 0.75


@frozen(kw_only=True)
class Evidence:
    shares: Mapping[str, float]  # by player, of the runs that stumbled
    share: float  # the same over all who can otherwise play the level
    surprise: float
    stops_all: bool  # strong players included
    cost: float  # the share of its points that they lose, beyond what they lose elsewhere

    @property
    def severity(self) -> Severity | None:
        if self.surprise >= _SURE and self.share >= _OFTEN:
            return Severity.ERROR if self.stops_all else Severity.WARNING
        return Severity.INFO if self.surprise >= _SUGGESTIVE and self.share >= _SOMETIMES else None


class PlayerStats:
    """One player's runs, laid out to be asked about many passages.

    Args:
        results: The runs.
        blamed: Suspects that take the blame for their spans. The targets and mishaps there are left out.
    """

    def __init__(self, results: PlayerResults, blamed: Sequence[Suspect] = ()) -> None:
        self._blamed = blamed
        runs = [run.result for run in results.runs]
        self.name, self.runs = results.name, len(runs)
        self._scores = results.target_scores
        self._usual_score = float(np.median(self._scores)) if len(self._scores) else 0.0
        self.is_strong = self._usual_score >= _STRONG
        targets_s = np.sort(np.concatenate([run.targets["time_s"] for run in runs]))
        self._targets_s = targets_s[~self._is_blamed(targets_s)]
        self._results = runs
        self._mishaps: dict[str | None, tuple[Floats, Floats, Floats]] = {}

    def stumbled(self, suspect: Suspect) -> list[int]:
        """The numbers of the runs that stumbled there."""
        return sorted({int(number) for number in self._spans(suspect.incident)[2][self._inside(suspect)].tolist()})

    def chance(self, suspect: Suspect) -> float:
        """How likely a run would be to stumble there, if it were like the rest of the level."""
        rate = min(max(self._rate_elsewhere(suspect), _RAREST), 1)
        return float(1 - (1 - rate) ** max(self._targets_in(suspect) / self.runs, 1))

    def cost(self, suspect: Suspect) -> float:
        times_s = self._results[0].targets["time_s"]
        inside = slice(*times_s.searchsorted([suspect.start_s - _SLACK_S, suspect.end_s + _SLACK_S]))
        scores = self._scores[inside]
        scores = scores[~self._is_blamed(times_s[inside][: len(scores)])]
        return self._usual_score - float(scores.mean()) if len(scores) else 0.0

    def copes_outside(self, suspect: Suspect) -> bool:
        return self._rate_elsewhere(evolve(suspect, incident=None)) <= _OUT_OF_DEPTH

    def _is_blamed(self, times_s: Floats) -> np.typing.NDArray[np.bool_]:
        is_blamed = np.zeros(len(times_s), bool)
        for suspect in self._blamed:
            is_blamed |= (times_s >= suspect.start_s - _SLACK_S) & (times_s <= suspect.end_s + _SLACK_S)
        return is_blamed

    def _rate_elsewhere(self, suspect: Suspect) -> float:
        return int((~self._inside(suspect)).sum()) / max(len(self._targets_s) - self._targets_in(suspect), 1)

    def _targets_in(self, suspect: Suspect) -> int:
        start, end = self._targets_s.searchsorted([suspect.start_s - _SLACK_S, suspect.end_s + _SLACK_S])
        return int(end - start)

    def _inside(self, suspect: Suspect) -> np.typing.NDArray[np.bool_]:
        starts_s, ends_s, _ = self._spans(suspect.incident)
        slack_s = _INCIDENT_SLACK_S if suspect.incident else _SLACK_S
        return (ends_s >= suspect.start_s - slack_s) & (starts_s <= suspect.end_s + slack_s)

    def _spans(self, incident: str | None) -> tuple[Floats, Floats, Floats]:
        """The start, the end and the run of each mishap of a kind; with no kind, of each lost target."""
        if incident not in self._mishaps:
            rows = [(*span, number) for number, run in enumerate(self._results) for span in _mishaps(run, incident)]
            mishaps = np.array(rows, float).reshape(-1, 3)
            starts_s, ends_s, numbers = mishaps[~self._is_blamed(mishaps[:, 0])].T
            self._mishaps[incident] = starts_s, ends_s, numbers
        return self._mishaps[incident]


def weigh(suspect: Suspect, stats: Sequence[PlayerStats], places: int) -> Evidence:
    """Weigh the runs' evidence for a suspect. `places` counts those that were looked at to find this one."""
    counts = {player.name: len(player.stumbled(suspect)) for player in stats}
    shares = {player.name: counts[player.name] / player.runs for player in stats}
    able = [player for player in stats if player.is_strong or player.copes_outside(suspect)]
    seen = sum(counts[player.name] for player in able)
    expected = sum(player.runs * player.chance(suspect) for player in able) if seen else 0.0
    return Evidence(
        shares=shares,
        share=seen / max(sum(player.runs for player in able), 1),
        surprise=seen * math.log(seen / expected) - (seen - expected) - math.log(places) if seen > expected else 0.0,
        stops_all=min(shares.values()) >= _NEARLY_ALWAYS and any(player.is_strong for player in stats),
        cost=max(sum(player.cost(suspect) for player in able or stats) / len(able or stats), 0.0),
    )


def _mishaps(run: Result, incident: str | None) -> list[tuple[float, float]]:
    if incident:
        return [(one.start_s, one.end_s) for one in run.incidents if one.kind == incident]
    return [(at_s, at_s) for at_s in run.targets["time_s"][run.targets["judgement"] != Judgement.GOOD].tolist()]
