"""A playtest, as the terminal shows it."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from ghostplay._cli.terminal import SEVERITY_STYLES, plain, table
from ghostplay._model.finding import Finding, Severity
from ghostplay._model.playtest import LevelResults, PlayerResults, Playtest
from ghostplay._playtest import wording


def summary(result: Playtest) -> Iterator[RenderableType]:
    yield plain(f"{result.source.title or result.source.path.name}: {wording.verdict(result.levels)}", "bold")
    names = [player.name for player in result.levels[0].players]
    overview = table(["Level", "Stars", *names], map(_level_row, result.levels), numbers=slice(1, None))
    overview.collapse_padding = True  # so that five players fit in 80 columns
    yield overview
    parts = wording.listed(list(result.levels[0].rating_parts))
    yield plain(
        f"Each cell: accuracy, and runs passed.{f' Under each level: its stars for {parts}.' if parts else ''}", "dim"
    )
    if measures := result.levels[0].players[0].effort:
        headers = ["Level", "Player", *(", ".join(wording.measure(name)) for name in measures)]
        efforts = (
            [level.id, one.name, *(f"{value:.1f}" for value in one.effort.values())]
            for level in result.levels
            for one in level.players
        )
        yield from ("", table(headers, efforts, numbers=slice(2, None)))
    for level in result.levels:
        if grave := [finding for finding in level.findings if finding.severity > Severity.INFO]:
            yield from ("", plain(level.id, "bold"), table(["", "", ""], map(_finding_row, grave)))
    yield ""


def _level_row(level: LevelResults) -> list[object]:
    name = plain(level.id)
    if level.rating_parts:
        name.append(f"\n{wording.rating_parts(level)}", "dim")
    return [name, "" if level.rating is None else f"{level.rating:.1f}", *map(_cell, level.players)]


def _cell(player: PlayerResults) -> Text:
    style = {"passes": "green", "scrapes": "yellow", "fails": "red"}[wording.standing(player)]
    return Text.assemble(f"{player.accuracy:.1%} ", (wording.passes(player), style))


def _finding_row(finding: Finding) -> list[object]:
    more = f" ({len(finding.also_at_s)} more like it.)" if finding.also_at_s else ""
    severity = plain(finding.severity, SEVERITY_STYLES[str(finding.severity)])
    return [severity, wording.place(finding.start_s, finding.beat), finding.message + more]
