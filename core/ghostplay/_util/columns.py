"""Results as tables, with no need of pandas."""

import html
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

_MOST_SHOWN = 40  # rows


class Columns(dict[str, list[Any]]):
    """A table: a dict from each column's name to the list of its values.

    `pandas.DataFrame`, `polars.DataFrame`, `pyarrow.table` and Matplotlib's `data=` take it as it is.
    It prints as text, and shows as a table in a notebook.
    """

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield each row as a dict."""
        return (dict(zip(self, row, strict=True)) for row in zip(*self.values(), strict=True))

    def __str__(self) -> str:
        lines, rest = self._cells()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join([*("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines), rest]).rstrip()

    def _repr_html_(self) -> str:
        (header, *lines), rest = self._cells()
        body = "".join(_html_row("td", line) for line in lines)
        return f"<table><thead>{_html_row('th', header)}</thead><tbody>{body}</tbody></table>{rest}"

    def _cells(self) -> tuple[list[list[str]], str]:
        """The text of the header and the first rows, and a remark on the rest."""
        lines = [list(self), *(row.values() for row in itertools.islice(self.rows(), _MOST_SHOWN))]
        hidden = max(map(len, self.values()), default=0) - _MOST_SHOWN
        return [list(map(_text, line)) for line in lines], f"and {hidden:,} more rows" if hidden > 0 else ""


class Tabular:
    """A result that prints as a table, and shows as one in a notebook."""

    __slots__ = ()

    def columns(self) -> Columns:
        """Return the result as a table."""
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return self._shown()._repr_html_()

    def __str__(self) -> str:
        return str(self._shown())

    def _shown(self) -> Columns:
        return self.columns()


def columns_of(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> Columns:
    """Make a table from rows of values. With no rows it still has its columns."""
    values = list(zip(*rows, strict=True)) or [()] * len(names)
    return Columns(zip(names, map(list, values), strict=True))


def columns_of_dicts(rows: Sequence[Mapping[str, Any]]) -> Columns:
    """Make a table from rows whose keys may differ; a value that a row lacks is None."""
    return Columns({name: [row.get(name) for row in rows] for name in dict.fromkeys(itertools.chain(*rows))})


def _text(value: object) -> str:
    text = "" if value is None else f"{value:.5g}" if isinstance(value, float) else str(value)
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _html_row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"
