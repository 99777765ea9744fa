"""Testing whether simulated players fail in a passage more often than chance explains.

A suspect is a passage that may cause trouble. A run is one attempt at the level by one player. A failure is a missed or
badly cut target (such as a note), or an incident (any other mistake, such as hitting a wall). A suspect that names a
kind of `incident` is tested on those incidents, and any other suspect on the targets.

The null hypothesis is that each player fails in the passage at the same rate as in the rest of the level. The p-value
is bounded by the Chernoff bound for a Poisson count, with a Bonferroni correction for the number of passages tested.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from ghostplay._types.finding import Severity, Suspect
from ghostplay._types.result import Judgement, Result
from ghostplay._types.runs import PlayerResults
from ghostplay._util.arrays import Floats

_TARGET_TOLERANCE_S = 0.002
_INCIDENT_TOLERANCE_S = 0.2
_MAX_BASE_RATE = 0.12  # a player who misses more of the targets than this says nothing about any one passage
_MIN_BASE_RATE = 0.002  # failures per target; a floor, so that one failure by a flawless player is not infinitely rare
_STRONG_MEDIAN_SCORE = 0.9  # a player is strong if their median target earns this fraction of its points

# Each severity needs both a significance (-ln p) and a fraction of the runs that fail in the passage.
_WARNING_SIGNIFICANCE = 5.0  # p < 1/150
_WARNING_FAILURE_RATE = 0.3
_INFO_SIGNIFICANCE = 2.5
_INFO_FAILURE_RATE = 0.2
_ERROR_FAILURE_RATE = 0.75  # for every player


@frozen(kw_only=True)
class Evidence:
    """What the runs say about one suspect.

    Attributes:
        failure_rates: By player, the fraction of the runs with a failure in the passage.
        pooled_failure_rate: The same, over the players who are strong or hit most targets outside the passage.
        significance: Minus the natural logarithm of the corrected bound on the p-value.
        fails_everyone: Whether every player usually fails there, and at least one of them is strong.
        cost: The fraction of the passage's points that players lose, beyond what they lose elsewhere.
    """

    failure_rates: Mapping[str, float]
    pooled_failure_rate: float
    significance: float
    fails_everyone: bool
    cost: float

    @property
    def severity(self) -> Severity | None:
        """The severity that the runs justify, or None if the failures may be chance."""
        if self.significance >= _WARNING_SIGNIFICANCE and self.pooled_failure_rate >= _WARNING_FAILURE_RATE:
            return Severity.ERROR if self.fails_everyone else Severity.WARNING
        if self.significance >= _INFO_SIGNIFICANCE and self.pooled_failure_rate >= _INFO_FAILURE_RATE:
            return Severity.INFO
        return None


class _Failures(NamedTuple):
    """The failures of all of a player's runs. Each array has the shape (failures,)."""

    starts_s: Floats
    ends_s: Floats
    run_indices: Floats


class PlayerStats:
    """One player's runs, indexed for queries about many passages.

    Args:
        results: The runs.
        excluded: Passages whose failures are already explained. Their targets and failures are left out.
    """

    def __init__(self, results: PlayerResults, excluded: Sequence[Suspect] = ()) -> None:
        self._excluded = excluded
        self._results = [run.result for run in results.runs]
        self._scores = results.target_scores
        self._median_score = float(np.median(self._scores)) if len(self._scores) else 0.0
        targets_s = np.sort(np.concatenate([result.targets["time_s"] for result in self._results]))
        self._targets_s = targets_s[~self._is_excluded(targets_s)]  # of all runs together
        self._failures_by_incident: dict[str | None, _Failures] = {}
        self.name = results.name
        self.run_count = len(self._results)
        self.is_strong = self._median_score >= _STRONG_MEDIAN_SCORE

    def failed_runs(self, suspect: Suspect) -> list[int]:
        """Return the sorted indices of the runs that have a failure in the passage."""
        run_indices = self._failures(suspect.incident).run_indices[self._failure_mask(suspect)]
        return sorted({int(index) for index in run_indices.tolist()})

    def null_probability(self, suspect: Suspect) -> float:
        """Return the chance that a run would have a failure in the passage, if it were like the rest of the level.

        Each of the passage's targets is taken to fail independently, at the player's rate outside the passage. A
        passage with no targets counts as having one.
        """
        rate = min(max(self._base_rate(suspect), _MIN_BASE_RATE), 1)
        targets_per_run = max(self._count_targets(suspect) / self.run_count, 1)
        return float(1 - (1 - rate) ** targets_per_run)

    def cost(self, suspect: Suspect) -> float:
        """Return the player's median score on all targets, minus their mean score on the passage's targets.

        A score is a fraction of a target's points. The result is 0 if the passage has no target that is not excluded.
        """
        times_s = self._results[0].targets["time_s"]
        inside = _target_slice(times_s, suspect)
        scores = self._scores[inside]
        scores = scores[~self._is_excluded(times_s[inside][: len(scores)])]
        return self._median_score - float(scores.mean()) if len(scores) else 0.0

    def can_play_rest(self, suspect: Suspect) -> bool:
        """Return whether the player hits most of the targets outside the passage."""
        return self._base_rate(evolve(suspect, incident=None)) <= _MAX_BASE_RATE

    def _is_excluded(self, times_s: Floats) -> np.typing.NDArray[np.bool_]:
        """Return a mask of the times that lie in an excluded passage."""
        mask = np.zeros(len(times_s), bool)
        for suspect in self._excluded:
            start_s = suspect.start_s - _TARGET_TOLERANCE_S
            end_s = suspect.end_s + _TARGET_TOLERANCE_S
            mask |= (times_s >= start_s) & (times_s <= end_s)
        return mask

    def _base_rate(self, suspect: Suspect) -> float:
        """Return the number of failures per target outside the passage."""
        failure_count = int((~self._failure_mask(suspect)).sum())
        return failure_count / max(len(self._targets_s) - self._count_targets(suspect), 1)

    def _count_targets(self, suspect: Suspect) -> int:
        """Count the targets in the passage, over all runs."""
        inside = _target_slice(self._targets_s, suspect)
        return int(inside.stop - inside.start)

    def _failure_mask(self, suspect: Suspect) -> np.typing.NDArray[np.bool_]:
        """Return a mask over the failures that the suspect is tested on, true for those that overlap its passage."""
        failures = self._failures(suspect.incident)
        tolerance_s = _INCIDENT_TOLERANCE_S if suspect.incident else _TARGET_TOLERANCE_S
        return (failures.ends_s >= suspect.start_s - tolerance_s) & (failures.starts_s <= suspect.end_s + tolerance_s)

    def _failures(self, incident: str | None) -> _Failures:
        """Return the incidents of the given kind, or the missed and badly cut targets if `incident` is None."""
        if incident not in self._failures_by_incident:
            rows = [
                (start_s, end_s, run_index)
                for run_index, result in enumerate(self._results)
                for start_s, end_s in _failure_spans_s(result, incident)
            ]
            table = np.array(rows, float).reshape(-1, 3)
            self._failures_by_incident[incident] = _Failures(*table[~self._is_excluded(table[:, 0])].T)
        return self._failures_by_incident[incident]


def weigh_evidence(suspect: Suspect, players: Sequence[PlayerStats], test_count: int) -> Evidence:
    """Test one suspect against the runs.

    Only capable players count towards the significance: those who are strong (their median target earns nearly all of
    its points), or who hit most targets outside the passage. Other players fail everywhere, so their failures say
    nothing about one passage. The cost also uses only the capable players, if there are any.

    Args:
        suspect: The passage.
        players: Each player's runs.
        test_count: How many passages were tested to find this one, for the Bonferroni correction.
    """
    failed_counts = {player.name: len(player.failed_runs(suspect)) for player in players}
    failure_rates = {player.name: failed_counts[player.name] / player.run_count for player in players}
    capable = [player for player in players if player.is_strong or player.can_play_rest(suspect)]
    observed = sum(failed_counts[player.name] for player in capable)
    expected = sum(player.run_count * player.null_probability(suspect) for player in capable) if observed else 0.0
    costs = [player.cost(suspect) for player in capable or players]
    has_strong_player = any(player.is_strong for player in players)
    return Evidence(
        failure_rates=failure_rates,
        pooled_failure_rate=observed / max(sum(player.run_count for player in capable), 1),
        significance=_significance(observed, expected, test_count),
        fails_everyone=has_strong_player and min(failure_rates.values()) >= _ERROR_FAILURE_RATE,
        cost=max(sum(costs) / len(costs), 0.0),
    )


def _significance(observed: int, expected: float, test_count: int) -> float:
    """Return -ln(p), where p bounds the chance of a Poisson count as high as `observed` in any of the tests.

    The result is 0 if the count is no higher than `expected`.
    """
    if observed <= expected:
        return 0.0
    return observed * math.log(observed / expected) - (observed - expected) - math.log(test_count)


def _target_slice(times_s: Floats, suspect: Suspect) -> slice:
    return slice(*times_s.searchsorted([suspect.start_s - _TARGET_TOLERANCE_S, suspect.end_s + _TARGET_TOLERANCE_S]))


def _failure_spans_s(result: Result, incident_kind: str | None) -> list[tuple[float, float]]:
    """Return the start and end of each incident of a kind; with no kind, of each missed or badly cut target."""
    if incident_kind:
        return [(incident.start_s, incident.end_s) for incident in result.incidents if incident.kind == incident_kind]
    missed_s = result.targets["time_s"][result.targets["judgement"] != Judgement.GOOD]
    return [(time_s, time_s) for time_s in missed_s.tolist()]
