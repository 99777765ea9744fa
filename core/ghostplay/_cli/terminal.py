"""Printing. Results go to standard output and all else to standard error; users' text is never taken for markup."""

import json
import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

import typer
from rich import box
from rich.console import Console, RenderableType
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from ghostplay._cli.pipes import has_reader_left
from ghostplay._util.errors import GhostplayError

SEVERITY_STYLES = {"error": "bold red", "warning": "yellow", "info": "dim"}

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_PIPE_WIDTH = 120

_stderr = Console(stderr=True)


def new_app(help: str | None = None) -> typer.Typer:
    names = {"help_option_names": ["-h", "--help"]}
    return typer.Typer(
        help=help, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False, context_settings=names
    )


def plain(value: object, style: str = "") -> Text:
    return Text(_CONTROLS.sub(" ", str(value)), style)


def show(*items: RenderableType) -> None:
    console = Console()
    if not console.is_terminal:
        console.width = _PIPE_WIDTH
    for item in items:
        console.print(item)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], *, numbers: slice = slice(0)) -> Table:
    """`numbers` picks the columns to set right. With no headers, it is a bare list."""
    grid = Table(
        box=box.SIMPLE_HEAD if any(headers) else None, show_header=any(headers), show_edge=False, pad_edge=False
    )
    for index, header in enumerate(headers):
        grid.add_column(
            plain(header), justify="right" if index in range(len(headers))[numbers] else "left", overflow="fold"
        )
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    return grid


def print_json(values: Mapping[str, Any]) -> None:
    print(json.dumps(values), flush=True)


def note(message: object, style: str = "") -> None:
    _stderr.print(plain(message, style), soft_wrap=True)


def warn(path: object, warnings: Iterable[str]) -> None:
    for warning in warnings:
        note(f"warning: {path}: {warning}", "yellow")


def complain(error: object) -> None:
    note(f"error: {error}", "red")


class StderrHandler(logging.Handler):
    """It says each thing once, though a broken plugin is met again for every map."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        message, is_warning = record.getMessage(), record.levelno >= logging.WARNING
        if message not in self._said:
            self._said.add(message)
            note(f"warning: {message}" if is_warning else message, "yellow" if is_warning else "")


class ProgressBar:
    """A progress callback, which draws a bar on a terminal while it is `shown`."""

    def __init__(self) -> None:
        self._bar: Progress | None = None

    def __call__(self, done: int, total: int) -> None:
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=done, total=total)

    @contextmanager
    def shown(self, label: str, *, disable: bool = False) -> Iterator[Self]:
        columns = (
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeRemainingColumn(),
        )
        with Progress(
            *columns, console=_stderr, transient=True, disable=disable or not _stderr.is_terminal
        ) as self._bar:
            self._bar.add_task(plain(label).plain, total=None)
            yield self


def for_each(paths: Sequence[Path], as_json: bool, work: Callable[[Path], None], *, only_prints: bool = True) -> None:
    """Do the work for each path. A bad one is reported and the rest are still done; then the command exits with 2.

    Work that only prints stops when nobody reads the output any more.
    """
    failed = False
    for path in paths:
        if only_prints and has_reader_left():
            break
        try:
            work(path)
        except GhostplayError as error:
            failed = True
            complain(error)
            if as_json:
                print_json({"path": str(path), "error": str(error)})
    if failed:
        raise typer.Exit(2)
