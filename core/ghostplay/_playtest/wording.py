"""Words and figures that the terminal and the report share."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from attrs import frozen

from ghostplay._playtest.results import Fix, Playtest, shareable_header, skipped_severities
from ghostplay._types.finding import Finding, Severity
from ghostplay._types.runs import LevelResults, PlayerResults

_FAILS_UP_TO, _PASSES_FROM = 0.1, 0.9  # between these pass rates, a player is borderline
_MOST_NAMES = 3  # in a verdict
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
    return f"{player.passes}/{len(player.runs)}"


def interval(bounds: Sequence[float]) -> str:
    """Word an interval of probabilities, as in 28-65%."""
    low, high = bounds
    return f"{100 * low:.0f}-{high:.0%}"


def pass_chance(player: PlayerResults) -> str:
    return f"{player.pass_rate:.0%} chance of passing (95% interval {interval(player.pass_interval)})"


def standing(player: PlayerResults) -> str:
    """Say whether a player passes, is borderline or fails."""
    if player.pass_rate >= _PASSES_FROM:
        return "passes"
    return "fails" if player.pass_rate <= _FAILS_UP_TO else "borderline"


def borderline(level: LevelResults) -> list[str]:
    """Give a sentence for each borderline player."""
    players = [player for player in level.players if standing(player) == "borderline"]
    return [f"Borderline for {player.name}: {pass_chance(player)}." for player in players]


def who_passes(level: LevelResults) -> str:
    failing = [player.name for player in level.players if standing(player) == "fails"]
    if len(failing) == len(level.players):
        return "Hardly anybody passes." if any(player.passes for player in level.players) else "Nobody passes."
    sentences = [f"Too hard for {listed(failing)}."] if failing else []
    return " ".join(sentences + borderline(level)) or "Everyone passes."


def verdict(playtest: Playtest) -> str:
    """Count the errors and the warnings, and name what could not be played."""
    sentences = [f"{counted(len(playtest.fixes), 'edit')} made."] if playtest._is_mended else []
    sentences.append(_counts(playtest.count(Severity.ERROR), playtest.count(Severity.WARNING)))
    if missing_files := shareable_header(playtest)["missing_files"]:
        sentences.append(f"Missing: {_first_few(missing_files)}.")
    if unplayed := [id for id, severity in skipped_severities(playtest).items() if severity > Severity.INFO]:
        sentences.append(f"Not played: {_first_few(unplayed)}.")
    return " ".join(sentences)


def _counts(errors: int, warnings: int) -> str:
    if errors and warnings:
        return f"{counted(errors, 'error')} to fix, and {counted(warnings, 'warning')}."
    if errors:
        return f"{counted(errors, 'error')} to fix."
    return f"No errors, but {counted(warnings, 'warning')} to look at." if warnings else "No errors and no warnings."


def _first_few(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMES
    return listed([*names[:_MOST_NAMES], f"{rest} more"] if rest > 0 else names)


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


def figures(playtest: Playtest, level: LevelResults) -> dict[str, str]:
    """Format a level's figures as table cells, by heading. One with a `_min` and a `_max` is shown as that range."""
    values = level.figures
    columns: Mapping[str, str] = getattr(playtest._reader, "figure_columns", {})
    if not (values and columns):
        return {name.replace("_", " "): f"{value:.4g}" for name, value in values.items()}
    ranges = {
        name: _Range(values[f"{name}_min"], values[f"{name}_max"])
        for name in values
        if f"{name}_min" in values and f"{name}_max" in values
    }
    return {heading: cell.format_map({**values, **ranges}) for heading, cell in columns.items()}
