"""Words and figures that the terminal and the report share."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from attrs import frozen

from ghostplay._model.finding import Finding, Severity
from ghostplay._model.playtest import Fix, LevelResults, PlayerResults, Playtest

_PASSES_FROM = 0.5  # the share of runs from which a player is said to pass
_UNITS = {"kj": "kJ", "percent": "%"}


def clock(time_s: float) -> str:
    minutes, tenths = divmod(round(abs(time_s) * 10), 600)
    return f"{'-' if time_s < -0.05 else ''}{minutes}:{tenths / 10:04.1f}"


def place(start_s: float, beat: float | None) -> str:
    return clock(start_s) if beat is None else f"{clock(start_s)}, beat {round(beat, 2):g}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def measure(name: str) -> tuple[str, str]:
    """A label and its unit, from a name such as work_kj."""
    words, _, unit = name.rpartition("_")
    return words.replace("_", " ").capitalize(), _UNITS.get(unit, unit)


def rating_parts(level: LevelResults) -> str:
    return " / ".join(f"{stars:.1f}" for stars in level.rating_parts.values())


def passes(player: PlayerResults) -> str:
    return f"{round(player.pass_rate * len(player.runs))}/{len(player.runs)}"


def standing(player: PlayerResults) -> str:
    return "passes" if player.pass_rate == 1 else "scrapes" if player.pass_rate >= _PASSES_FROM else "fails"


def who_passes(level: LevelResults) -> str:
    failing = [player.name for player in level.players if standing(player) == "fails"]
    if len(failing) == len(level.players):
        return "Nobody passes."
    return f"Too hard for {listed(failing)}." if failing else "Everyone passes."


def verdict(playtest: Playtest) -> str:
    severities = [finding.severity for level in playtest.levels for finding in level.findings]
    errors, warnings = severities.count(Severity.ERROR), severities.count(Severity.WARNING)
    made = f"{counted(len(playtest.fixes), 'edit')} made. " if playtest._is_mended else ""
    if errors:
        return f"{made}{counted(errors, 'error')} to fix" + (
            f", and {counted(warnings, 'warning')}." if warnings else "."
        )
    return made + (
        f"No errors, but {counted(warnings, 'warning')} to look at." if warnings else "No errors and no warnings."
    )


def fix(one: Fix) -> str:
    return f"{one.edit.words[:1].upper()}{one.edit.words[1:]}: {one.gain}."


def grouped(findings: Sequence[Finding]) -> list[list[tuple[int, Finding]]]:
    """Findings with their numbers, by severity and kind. A group starts with its gravest, and goes on in time."""
    groups = defaultdict(list)
    for number, finding in enumerate(findings):
        groups[finding.severity, finding.kind].append((number, finding))
    return [[first, *sorted(rest, key=lambda pair: pair[1].start_s)] for first, *rest in groups.values()]


def places_in(findings: Iterable[tuple[int, Finding]]) -> int:
    return sum(len(finding.places) or 1 for _, finding in findings)


@frozen
class _Range:
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        low, high = format(self.low, spec), format(self.high, spec)
        return low if low == high else f"{low} to {high}"


def figures(playtest: Playtest, level: LevelResults) -> str:
    """Word a level's figures. One that has a `_min` and a `_max` beside it is shown as that range."""
    if level.figures and (text := playtest._reader.figures_text):
        values = level.figures
        ranges = {
            name: _Range(values[f"{name}_min"], values[f"{name}_max"])
            for name in values
            if f"{name}_min" in values and f"{name}_max" in values
        }
        return text.format_map({**values, **ranges})
    return ", ".join(f"{name.replace('_', ' ')} {value:.4g}" for name, value in level.figures.items())
