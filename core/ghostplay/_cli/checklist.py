"""Laying out a checklist for the terminal: a map's results against criteria, such as a leaderboard's rules."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from ghostplay._cli.terminal import plain, table
from ghostplay._playtest.checklist_wording import describe_counts, describe_edition, describe_violations
from ghostplay._types.checklist import Checklist, Criterion, CriterionStatus
from ghostplay._types.level import LevelSet

_STYLES = {CriterionStatus.FAILED: "red", CriterionStatus.NEEDS_A_PERSON: "yellow"}


def render_checklist(checklist: Checklist, source: LevelSet) -> Iterator[RenderableType]:
    """Yield a row for each criterion that failed or needs a person, and one that names all those that passed."""
    rows = [
        [plain(status, style), _describe(criterion, source)]
        for status, style in _STYLES.items()
        for criterion in checklist.with_status(status)
    ]
    if passed := checklist.with_status(CriterionStatus.PASSED):
        rows.append([plain(CriterionStatus.PASSED, "green"), plain(", ".join(criterion.name for criterion in passed))])
    yield ""
    yield plain(describe_counts(checklist), "bold")
    yield table(["", ""], rows)
    yield plain(describe_edition(checklist), "dim")


def _describe(criterion: Criterion, source: LevelSet) -> Text:
    """Return a criterion's name and requirement, with its first violation on a second line."""
    text = Text.assemble(plain(criterion.name, "bold"), ": ", plain(criterion.text))
    if criterion.violations:
        text.append("\n").append(plain(describe_violations(criterion, source), "dim"))
    return text
