"""A minimal column-oriented table, so that results can be tabulated without pandas."""

import html
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

_MAX_PRINTED_ROWS = 40


class Columns(dict[str, list[Any]]):
    """A table: a dict from each column's name to the list of its values.

    `pandas.DataFrame`, `polars.DataFrame`, `pyarrow.table` and Matplotlib's `data=` accept it directly. It prints as
    aligned text, and displays as HTML in a notebook.
    """

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield each row as a dict."""
        return (dict(zip(self, row, strict=True)) for row in zip(*self.values(), strict=True))

    def __str__(self) -> str:
        rows = self._format_rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([*lines, self._footer()]).rstrip()

    def _repr_html_(self) -> str:
        header, *rows = self._format_rows()
        body = "".join(_html_row("td", row) for row in rows)
        return f"<table><thead>{_html_row('th', header)}</thead><tbody>{body}</tbody></table>{self._footer()}"

    def _format_rows(self) -> list[list[str]]:
        """Format the header and the rows that are printed."""
        rows = [list(self), *(row.values() for row in itertools.islice(self.rows(), _MAX_PRINTED_ROWS))]
        return [list(map(_format_cell, row)) for row in rows]

    def _footer(self) -> str:
        """Say how many rows are not printed, if any."""
        hidden = max(map(len, self.values()), default=0) - _MAX_PRINTED_ROWS
        return f"and {hidden:,} more rows" if hidden > 0 else ""


class Tabular:
    """A mixin for results that print as a table, and display as one in a notebook."""

    __slots__ = ()

    def columns(self) -> Columns:
        """Return the result as a table."""
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return self._display_table()._repr_html_()

    def __str__(self) -> str:
        return str(self._display_table())

    def _display_table(self) -> Columns:
        """Return the table to print. A subclass may override this to print a summary."""
        return self.columns()


def columns_from_rows(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> Columns:
    """Make a table from rows of values. With no rows it still has its columns."""
    values = list(zip(*rows, strict=True)) or [()] * len(names)
    return Columns(zip(names, map(list, values), strict=True))


def columns_from_dicts(rows: Sequence[Mapping[str, Any]]) -> Columns:
    """Make a table from rows whose keys may differ. A missing value becomes None."""
    names = dict.fromkeys(itertools.chain(*rows))
    return Columns({name: [row.get(name) for row in rows] for name in names})


def _format_cell(value: object) -> str:
    """Format a value on one line, with control characters replaced by spaces."""
    if value is None:
        return ""
    text = f"{value:.5g}" if isinstance(value, float) else str(value)
    return "".join(character if character.isprintable() else " " for character in text)


def _html_row(tag: str, cells: Iterable[str]) -> str:
    content = "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells)
    return f"<tr>{content}</tr>"
