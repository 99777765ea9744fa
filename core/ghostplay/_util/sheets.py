"""Tables of text as spreadsheets save them."""

import csv
import io
import logging
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from attrs import frozen

from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.files import decode_text

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 30  # lines: a title or a note may come first
_WORKBOOKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
_GROUPED = re.compile(r"\d{1,3}(?:([,.' ])\d{3})(?:\1\d{3})*")
_DECIMAL = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")

log = logging.getLogger("ghostplay")


@frozen
class SheetRow:
    """One row of a table, whose methods name its file and line in their errors."""

    place: str  # "file: line N"
    cells: Mapping[str, str]  # by the column's own name; only those that are not empty

    def fault(self, cause: str) -> GhostplayError:
        """Make an error that names this row."""
        return GhostplayError(f"{self.place}: {cause}")

    def number(self, column: str) -> float:
        """With a decimal point or a decimal comma, and perhaps a percent sign."""
        text = unicodedata.normalize("NFKC", self.cells[column]).removesuffix("%").strip()
        if not _DECIMAL.fullmatch(text):
            raise self.fault(f"{column} must be a number such as 0.93, not {self.cells[column]!r}")
        return float(text.replace(",", "."))

    def count(self, column: str) -> float:
        """A whole number, so a mark before three digits parts thousands."""
        text = unicodedata.normalize("NFKC", self.cells[column]).replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
        if re.search("[eE]", text):
            raise self.fault(f"{column} {text} has lost digits; format the column as a plain number")
        text = re.sub(r"[.,]0{1,2}$", "", text)
        if not (text.isdecimal() or _GROUPED.fullmatch(text)):
            raise self.fault(f"{column} must be a whole number, not {self.cells[column]!r}")
        return float(re.sub(r"\D", "", text))


def read_sheet(
    path: Path,
    columns: Mapping[str, Sequence[str]],
    needed: Sequence[str],
    spare: Mapping[str, Sequence[str]] | None = None,
) -> Iterator[SheetRow]:
    """Read the rows of a table of text, or raise GhostplayError if its header lacks a `needed` column.

    `columns` gives the headings that each may have, which are matched by their letters alone.
    Of a column's `spare` headings the first that is there counts, and only if none of the others is.
    """
    text = _text(path)
    names = {_bare(heading): name for name, headings in columns.items() for heading in (name, *headings)}
    try:
        delimiter, names, header = _header(path, text, names, needed, spare or {})
        reader, is_past_header = _reader(text, delimiter), False
        for cells in reader:
            row = SheetRow(f"{path}: line {reader.line_num}", _named(header, cells))
            if [names.get(_bare(cell)) for cell in cells] == header:
                is_past_header = True
            elif is_past_header and row.cells:
                if any(map(_tidied, cells[len(header) :])):
                    raise row.fault("has more cells than the header; put a value that holds a separator in quotes")
                yield row
    except csv.Error as error:
        raise GhostplayError(f"{path}: is not a table that can be read: {error}") from error


def _text(path: Path) -> str:
    with blaming(path):
        data = path.read_bytes()
    if data.startswith(_WORKBOOKS):
        raise GhostplayError(f"{path}: is a workbook; save its sheet as CSV")
    return decode_text(data, lambda cause: log.warning("%s: %s", path, cause))


def _reader(text: str, delimiter: str) -> "csv.Reader":  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _header(
    path: Path, text: str, usual: Mapping[str, str], needed: Sequence[str], spare: Mapping[str, Sequence[str]]
) -> tuple[str, dict[str, str], list[str | None]]:
    """The delimiter under which an early line names the needed columns, the columns by heading, and that line."""
    for delimiter in _DELIMITERS:
        for _, cells in zip(range(_HEADER_WITHIN), _reader(text, delimiter), strict=False):
            headings = [*map(_bare, cells)]
            names = {heading: usual[heading] for heading in headings if heading in usual}
            for name in spare.keys() - names.values():
                names |= dict.fromkeys([one for one in map(_bare, spare[name]) if one in headings][:1], name)
            header = [*map(names.get, headings)]
            if set(needed) <= set(header):
                if twice := [name for name in header if name and header.count(name) > 1]:
                    raise GhostplayError(f"{path}: has two columns for {twice[0]}; remove one")
                return delimiter, names, header
    raise GhostplayError(f"{path}: has no header that names the columns {' and '.join(needed)}")


def _named(header: Sequence[str | None], cells: Sequence[str]) -> dict[str, str]:
    return {name: cell for name, cell in zip(header, map(_tidied, cells), strict=False) if name and cell}


def _tidied(cell: str) -> str:
    """Spreadsheets keep text as text by an apostrophe before it, or as ="text"."""
    cell = unicodedata.normalize("NFC", cell).replace("\N{NO-BREAK SPACE}", " ").strip().strip("\0\ufeff\u200b")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def _bare(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", heading).casefold())
