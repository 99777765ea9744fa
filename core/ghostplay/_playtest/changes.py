"""What an edit made easier or harder, beyond the noise of the runs."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import cattrs
import numpy as np
from attrs import evolve, frozen

from ghostplay._playtest.results import FORMAT_VERSION, WINDOW_S
from ghostplay._types.setup import Setup
from ghostplay._util.errors import GhostplayError, check_format
from ghostplay._util.statistics import mean_change, wilson_interval

_LARGEST_BYTES = 200 << 20
_FALSE_ALARMS = 0.05  # the chance that noise alone shows any change, among a level's players or among its passages
_LEAST_CHANGE = 0.002
_LARGEST_SHARE = 1e6  # a game may give more than full points, but not so many
_SAME_PLACE_S, _SAME_NOTE_S = 1.0, 0.03


@frozen
class _Run:
    accuracy: float
    windows: Sequence[float | None]

    def __attrs_post_init__(self) -> None:
        if any(abs(share or 0) > _LARGEST_SHARE for share in (self.accuracy, *self.windows)):
            raise ValueError("it is no share of the points")


@frozen
class _Player:
    name: str
    pass_rate: float
    runs: Sequence[_Run]

    def __attrs_post_init__(self) -> None:
        if not 0 <= self.pass_rate <= 1:
            raise ValueError("its pass rate is no probability")

    @property
    def pass_interval(self) -> list[float]:
        return list(wilson_interval(round(self.pass_rate * len(self.runs)), len(self.runs)))


@frozen
class _Place:
    time_s: float
    beat: float | None
    cause: str


@frozen
class _Finding:
    kind: str
    severity: str
    start_s: float
    end_s: float
    beat: float | None
    message: str
    places: Sequence[_Place] = ()
    is_fault: bool = False


@frozen
class _Level:
    id: str
    rating: float | None
    players: Sequence[_Player]
    findings: Sequence[_Finding]
    intended: Sequence[_Finding] = ()


@frozen
class Stored:
    """As much of a results.json as a comparison needs."""

    path: str
    components: Mapping[str, str]
    levels: Sequence[_Level]
    title: str = ""
    game: str | None = None
    setup: Setup | None = None  # format 1 has none

    @staticmethod
    def of(results: Mapping[str, Any]) -> "Stored":
        return cattrs.structure(results, Stored)


def read_results(path: Path) -> Stored | None:
    """The results that a playtest saved as this file or in this folder; None if it is anything else."""
    file = path / "results.json" if path.is_dir() else path
    if not file.is_file() or file.suffix.lower() != ".json" or file.name.lower() == "info.json":
        return None
    try:
        if file.stat().st_size > _LARGEST_BYTES:
            raise GhostplayError(f"{file}: is larger than {_LARGEST_BYTES >> 20} MB")
        results = json.loads(file.read_bytes())
        check_format(results["format_version"], FORMAT_VERSION, file)
        if results["format_version"] == 1:
            _upgrade_format_1(results)
        return evolve(Stored.of(results), path=str(path))  # the file has only the map's name
    except OSError as error:
        raise GhostplayError(f"{file}: cannot be read: {error.strerror}") from error
    except (ValueError, LookupError, TypeError, RecursionError, cattrs.BaseValidationError) as error:
        raise GhostplayError(f"{file}: is not a whole results.json of a playtest") from error


def _upgrade_format_1(results: dict[str, Any]) -> None:
    """Make a finding of each further time that a finding of format 1 lists under `also_at_s`."""
    for level in results["levels"]:
        level["findings"] += [
            finding | {"start_s": time_s, "end_s": time_s, "beat": None}
            for finding in level["findings"]
            for time_s in finding["also_at_s"]
        ]


def changes_between(old: Stored, new: Stored) -> dict[str, Any]:
    before, after = ({level.id: level for level in results.levels} for results in (old, new))
    if not before.keys() & after.keys():
        raise GhostplayError(f"{old.path} and {new.path} have no level in common")
    return {
        "old": old.path,
        "new": new.path,
        "warnings": list(_setup_warnings(old, new)),
        "setups": {"old": old.setup and old.setup.to_dict(), "new": new.setup and new.setup.to_dict()},
        "levels": [_level_change(before[id], level) for id, level in after.items() if id in before],
        "only_old": [id for id in before if id not in after],
        "only_new": [id for id in after if id not in before],
    }


def _setup_warnings(old: Stored, new: Stored) -> Iterator[str]:
    """Say how the two sides were made differently, as that changes results too."""
    if old.components != new.components:
        yield "the two were played with different components"
    if old.setup and new.setup:
        unshared = _player_names(old) ^ _player_names(new)
        if differences := _comparable(old.setup, unshared).differences(_comparable(new.setup, unshared)):
            yield f"the two were made differently: {'; '.join(differences)}"
    elif old.setup or new.setup:
        yield f"{new.path if old.setup else old.path} was made by an earlier Ghostplay, which recorded no settings"


def _player_names(results: Stored) -> set[str]:
    return {player.name for level in results.levels for player in level.players}


def _comparable(setup: Setup, unshared_players: set[str]) -> Setup:
    """Leave out what cannot bias a comparison: the number of runs, and the players who are on one side only."""
    prefixes = tuple(f"players.{name}." for name in unshared_players)
    harmless = "runs", "extra_runs", "players"
    keys = [key for key in setup.settings if key not in harmless and not key.startswith(prefixes)]
    return evolve(setup, settings={key: setup.settings[key] for key in keys})


def _level_change(old: _Level, new: _Level) -> dict[str, Any]:
    before = {player.name: player for player in old.players}
    pairs = [(before[player.name], player) for player in new.players if player.name in before]
    if not pairs or any(len(player.runs) < 2 for pair in pairs for player in pair):
        raise GhostplayError(f"{new.id}: telling a change from noise takes a player with two runs or more on each side")
    return {
        "id": new.id,
        "rating": {"old": old.rating, "new": new.rating},
        "players": [_player_change(*pair, len(pairs)) for pair in pairs],
        "passages": list(_passages(pairs)),
        **findings_changed(old, new),
    }


def findings_changed(old: _Level, new: _Level) -> dict[str, list[dict[str, Any]]]:
    """To mark a finding as intended does not fix it."""
    return {
        "fixed": _missing(old.findings, [*new.findings, *new.intended]),
        "introduced": _missing(new.findings, [*old.findings, *old.intended]),
    }


def _player_change(old: _Player, new: _Player, tests: int) -> dict[str, Any]:
    before, after = (np.array([run.accuracy for run in player.runs]) for player in (old, new))
    change, noise = mean_change([(before, after)], _FALSE_ALARMS / tests)
    return {
        "name": new.name,
        "accuracy": {"old": before.mean(), "new": after.mean()},
        "pass_rate": {"old": old.pass_rate, "new": new.pass_rate},
        "pass_interval": {"old": old.pass_interval, "new": new.pass_interval},
        "change": change,
        "noise": noise,
        "verdict": _verdict(change, noise),
    }


def _passages(pairs: Sequence[tuple[_Player, _Player]]) -> Iterator[dict[str, Any]]:
    """Windows in which the players together score differently. Neighbours that agree are one passage."""
    count = min(len(run.windows) for pair in pairs for player in pair for run in player.runs)
    scores = [[np.array([run.windows[:count] for run in player.runs], float) for player in pair] for pair in pairs]
    changed: list[list[Any]] = []  # first window, verdict, changes
    for window in range(count):
        samples = [(old[:, window], new[:, window]) for old, new in scores]
        change, noise = mean_change(samples, _FALSE_ALARMS / count)
        if (verdict := _verdict(change, noise)) == "same":
            continue
        if changed and changed[-1][1] == verdict and changed[-1][0] + len(changed[-1][2]) == window:
            changed[-1][2].append(change)
        else:
            changed.append([window, verdict, [change]])
    for first, verdict, changes in changed:
        start_s, end_s = first * WINDOW_S, (first + len(changes)) * WINDOW_S
        yield {"start_s": start_s, "end_s": end_s, "change": float(np.mean(changes)), "verdict": verdict}


def _verdict(change: float, noise: float) -> str:
    if not abs(change) > max(noise, _LEAST_CHANGE):  # also for a window that one side has no targets in
        return "same"
    return "easier" if change > 0 else "harder"


def _missing(findings: Sequence[_Finding], others: Sequence[_Finding]) -> list[dict[str, Any]]:
    """The faults, warnings and errors that the other side lacks, cut down to the places that it lacks."""
    missing = []
    for one in (one for one in findings if one.is_fault or one.severity != "info"):
        alike = [other for other in others if other.kind == one.kind]
        if not one.is_fault:
            missing += [] if any(_is_near(one.start_s, one.end_s, other) for other in alike) else [one]
        elif places := [place for place in one.places if not any(_holds(other, place) for other in alike)]:
            first = places[0]
            part = evolve(one, start_s=first.time_s, beat=first.beat, message=first.cause, places=places)
            missing.append(one if len(places) == len(one.places) else part)
    return [cattrs.unstructure(one) for one in missing]


def _holds(finding: _Finding, place: _Place) -> bool:
    """A finding that only the runs showed, or that an earlier release saved, has no exact places."""
    if finding.places:
        return any(abs(one.time_s - place.time_s) <= _SAME_NOTE_S for one in finding.places)
    return _is_near(place.time_s, place.time_s, finding)


def _is_near(start_s: float, end_s: float, other: _Finding) -> bool:
    return other.start_s - _SAME_PLACE_S <= end_s and start_s <= other.end_s + _SAME_PLACE_S
