"""A playtest, as the terminal shows it."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from ghostplay._cli.terminal import SEVERITY_STYLES, plain, table
from ghostplay._playtest import wording
from ghostplay._playtest.extra_runs import runs_disagree
from ghostplay._playtest.results import Fix, Playtest
from ghostplay._types.finding import Finding, Severity
from ghostplay._types.runs import LevelResults, PlayerResults


def remarks(result: Playtest) -> list[str]:
    return [*result.source.warnings, *(f"{id} is skipped: {why}" for id, why in result.skipped.items())]


def summary(result: Playtest, *, with_info: bool = False) -> Iterator[RenderableType]:
    yield plain(f"{result.source.title or result.source.path.name}: {wording.verdict(result)}", "bold")
    names = [player.name for player in result.levels[0].players]
    overview = table(["Level", "Stars", *names], map(_level_row, result.levels), numbers=slice(1, None))
    overview.collapse_padding = True  # so that five players fit in 80 columns
    yield overview
    parts = wording.listed(list(result.levels[0].rating_parts))
    legend = ["Each cell: accuracy, and runs passed."]
    if any(runs_disagree(player) for level in result.levels for player in level.players):
        legend.append("Under runs that disagree: the 95% interval of the chance of passing.")
    if parts:
        legend.append(f"Under each level: its stars for {parts}.")
    yield plain(" ".join(legend), "dim")
    for level in result.levels:
        yield from (plain(f"{level.id}: {sentence}", "yellow") for sentence in wording.borderline(level))
    yield from _figures_table(result)
    if measures := result.levels[0].players[0].effort:
        headers = ["Level", "Player", *(", ".join(wording.measure(name)) for name in measures)]
        efforts = (
            [level.id, one.name, *(f"{value:.1f}" for value in one.effort.values())]
            for level in result.levels
            for one in level.players
        )
        yield from ("", table(headers, efforts, numbers=slice(2, None)))
    for level in result.levels:
        fixes = [fix for fix in result.fixes if fix.level == level.id]
        if level.findings or level.intended or fixes:
            yield from ("", plain(level.id, "bold"))
            yield from [table(["", "", ""], map(_fix_row, fixes))] if fixes else ()
            yield from _findings(level, with_info)
    yield ""


def _figures_table(result: Playtest) -> Iterator[RenderableType]:
    cells = [wording.figures(result, level) for level in result.levels]
    headings = list(dict.fromkeys(heading for row in cells for heading in row))
    if headings:
        rows = [
            [level.level.display_name, *(row.get(heading, "") for heading in headings)]
            for level, row in zip(result.levels, cells, strict=True)
        ]
        yield ""
        yield table(["Level", *headings], rows, numbers=slice(1, None))


def _findings(level: LevelResults, with_info: bool) -> Iterator[RenderableType]:
    rows, hints = list[list[object]](), []
    for group in wording.grouped(level.findings):
        first = group[0][1]
        if first.severity == Severity.INFO and not with_info:
            hints.append(f"{first.kind} ({wording.places_in(group)})")
            continue
        rows.append(_finding_row(first))
        places = sorted({place for _, one in group for place in _places(one)} - {(first.start_s, first.beat)})
        if places:
            beats = [wording.clock(at_s) if beat is None else f"{round(beat, 2):g}" for at_s, beat in places]
            unit = "" if first.beat is None else "beat " if len(beats) == 1 else "beats "
            rows.append(["", "", f"Also at {unit}{wording.listed(beats)}."])
    if rows:
        yield table(["", "", ""], rows)
    if hints:
        yield plain(f"Info, which --info lists: {', '.join(hints)}.", "dim")
    if level.intended:
        yield plain(f"{wording.counted(len(level.intended), 'finding')} marked as intended.", "dim")


def _fix_row(fix: Fix) -> list[object]:
    place = wording.place(fix.finding.start_s, fix.finding.beat)
    return [plain("mended", "green"), place, f"{fix.finding.kind.capitalize()}. {wording.fix(fix)}"]


def _places(finding: Finding) -> list[tuple[float, float | None]]:
    return [(one.time_s, one.beat) for one in finding.places] or [(finding.start_s, finding.beat)]


def _level_row(level: LevelResults) -> list[object]:
    name = plain(level.id)
    if level.rating_parts:
        name.append(f"\n{wording.rating_parts(level)}", "dim")
    return [name, "" if level.rating is None else f"{level.rating:.1f}", *map(_cell, level.players)]


def _cell(player: PlayerResults) -> Text:
    style = {"passes": "green", "borderline": "yellow", "fails": "red"}[wording.standing(player)]
    cell = Text.assemble(f"{player.accuracy:.1%} ", (wording.passes(player), style))
    if runs_disagree(player):
        cell.append(f"\n{wording.interval(player.pass_interval)}", "dim")
    return cell


def _finding_row(finding: Finding) -> list[object]:
    severity = plain(finding.severity, SEVERITY_STYLES[str(finding.severity)])
    return [severity, wording.place(finding.start_s, finding.beat), finding.message]
