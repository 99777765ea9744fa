"""Read CSV files as spreadsheets export them, with any common delimiter, encoding and number format.

A heading is the text in one cell of the header line. Each is mapped to a column name that the caller chooses.
"""

import csv
import io
import itertools
import logging
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from attrs import frozen

from ghostplay._util.errors import FileError, blaming
from ghostplay._util.files import decode_text

_DELIMITERS = ",;\t|"
_MAX_HEADER_LINE = 30  # a title or a note may come before the header
_WORKBOOK_MAGIC = (b"PK\3\4", b"\xd0\xcf\x11\xe0")  # .xlsx and .xls
_WITH_THOUSANDS_SEPARATORS = re.compile(r"\d{1,3}(?:([,.' ])\d{3})(?:\1\d{3})*")
_DECIMAL = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")

log = logging.getLogger("ghostplay")


@frozen
class SheetRow:
    """One row of a table. The errors from its methods name its file and line.

    Attributes:
        place: Its location, as "FILE: line N".
        cells: Its non-empty cells, by the column names that were given to `read_sheet`.
    """

    place: str
    cells: Mapping[str, str]

    def error(self, cause: str) -> FileError:
        """Return an error, for the caller to raise, whose message is this row's location and then `cause`."""
        return FileError(f"{self.place}: {cause}")

    def number(self, column: str) -> float:
        """Parse a cell as a non-negative number, with a decimal point or comma. A percent sign is ignored.

        Raises:
            FileError: The cell is not such a number.
        """
        text = unicodedata.normalize("NFKC", self.cells[column]).removesuffix("%").strip()
        if not _DECIMAL.fullmatch(text):
            raise self.error(f"{column} must be a number such as 0.93, not {self.cells[column]!r}")
        return float(text.replace(",", "."))

    def count(self, column: str) -> float:
        """Parse a cell as a whole number, which may have thousands separators.

        Raises:
            FileError: The cell is not a whole number, or is in scientific notation and so has lost digits.
        """
        text = unicodedata.normalize("NFKC", self.cells[column]).replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
        if re.search("[eE]", text):
            raise self.error(f"{column} {text} has lost digits; format the column as a plain number")
        text = re.sub(r"[.,]0{1,2}$", "", text)  # drop ".0" or ".00"; three zeros would be a group of thousands
        if not (text.isdecimal() or _WITH_THOUSANDS_SEPARATORS.fullmatch(text)):
            raise self.error(f"{column} must be a whole number, not {self.cells[column]!r}")
        return float(re.sub(r"\D", "", text))


class _Header(NamedTuple):
    """How a file's header line was understood."""

    delimiter: str
    aliases: dict[str, str]  # the column name for each normalised heading that was recognised
    columns: list[str | None]  # the column name at each position, or None for an unknown heading


def read_sheet(
    path: Path,
    columns: Mapping[str, Sequence[str]],
    needed: Sequence[str],
    spare: Mapping[str, Sequence[str]] | None = None,
) -> Iterator[SheetRow]:
    """Read the non-empty rows of a CSV file, finding its delimiter and its header.

    Headings are matched ignoring case, spaces and punctuation.

    Args:
        path: The file.
        columns: Each column's name, with the other headings that it may have.
        needed: The names of the columns that the header must have.
        spare: Fallback headings for some columns, in order of preference. One is used only if the header has none of
            that column's headings from `columns`.

    Raises:
        FileError: The file is unreadable, lacks a needed column, or has a row that is longer than its header.
    """
    text = _read_text(path)
    aliases = {_normalise_heading(alias): name for name, headings in columns.items() for alias in (name, *headings)}
    try:
        header = _find_header(path, text, aliases, needed, spare or {})
        reader = _reader(text, header.delimiter)
        is_past_header = False
        for cells in reader:
            row = SheetRow(f"{path}: line {reader.line_num}", _cells_by_column(header.columns, cells))
            is_header = [header.aliases.get(_normalise_heading(cell)) for cell in cells] == header.columns
            if is_header:  # it may be repeated, where files were concatenated
                is_past_header = True
            elif is_past_header and row.cells:
                if any(map(_clean_cell, cells[len(header.columns) :])):
                    raise row.error("has more cells than the header; put a value that holds a separator in quotes")
                yield row
    except csv.Error as error:
        raise FileError(f"{path}: is not a table that can be read: {error}") from error


def _read_text(path: Path) -> str:
    """Read and decode a file, or raise FileError if it is an Excel workbook."""
    with blaming(path):
        data = path.read_bytes()
    if data.startswith(_WORKBOOK_MAGIC):
        raise FileError(f"{path}: is a workbook; save its sheet as CSV")
    return decode_text(data, lambda cause: log.warning("%s: %s", path, cause))


def _reader(text: str, delimiter: str) -> "csv.Reader":  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _find_header(
    path: Path, text: str, aliases: Mapping[str, str], needed: Sequence[str], fallbacks: Mapping[str, Sequence[str]]
) -> _Header:
    """Try each delimiter until one of the first lines names all of the needed columns, and return that header.

    Args:
        path: The file, for error messages.
        text: The file's content.
        aliases: The column name for each normalised heading.
        needed: The names of the columns that the header must have.
        fallbacks: More headings by column name, which are tried only for a column that `aliases` does not find.

    Raises:
        FileError: No line names the needed columns, or the header has two headings for one column.
    """
    for delimiter in _DELIMITERS:
        for cells in itertools.islice(_reader(text, delimiter), _MAX_HEADER_LINE):
            headings = [_normalise_heading(cell) for cell in cells]
            recognised = {heading: aliases[heading] for heading in headings if heading in aliases}
            for name in fallbacks.keys() - recognised.values():
                present = [heading for heading in map(_normalise_heading, fallbacks[name]) if heading in headings]
                if present:
                    recognised[present[0]] = name
            columns = [recognised.get(heading) for heading in headings]
            if set(needed) <= set(columns):
                duplicates = [name for name in columns if name and columns.count(name) > 1]
                if duplicates:
                    raise FileError(f"{path}: has two columns for {duplicates[0]}; remove one")
                return _Header(delimiter, recognised, columns)
    raise FileError(f"{path}: has no header that names the columns {' and '.join(needed)}")


def _cells_by_column(header: Sequence[str | None], cells: Sequence[str]) -> dict[str, str]:
    """Return a row's cleaned cells by column name, without empty cells and unknown columns."""
    return {name: cell for name, cell in zip(header, map(_clean_cell, cells), strict=False) if name and cell}


def _clean_cell(cell: str) -> str:
    """Strip a cell's whitespace, and the leading apostrophe or ="..." with which spreadsheets mark text."""
    cell = unicodedata.normalize("NFC", cell).replace("\N{NO-BREAK SPACE}", " ").strip().strip("\0\ufeff\u200b")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def _normalise_heading(heading: str) -> str:
    """Reduce a heading to its letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", heading).casefold())
