"""The `ghostplay` command. Only the subcommand that is asked for gets imported."""

import atexit
import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import metadata
from typing import Annotated, TextIO, cast

import typer

from ghostplay._cli.blame import plugin_behind
from ghostplay._cli.pipes import PipeGuard
from ghostplay._cli.repeats import refuse_repeats
from ghostplay._cli.terminal import StderrHandler, complain, new_app
from ghostplay._config.offers import find, load, offers
from ghostplay._util.errors import GhostplayError

_BAD_INPUT, _INTERRUPTED, _READER_LEFT = 2, 130, 141
_OBJECTS_PER_COLLECTION = 50_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit code."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:  # the process is ours, and most of its objects are modules that live as long as it does
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        atexit.register(gc.freeze)
        # A worker would otherwise start by importing from the working folder, which may be a downloaded map.
        os.environ["PYTHONSAFEPATH"] = "1"
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an old Windows console cannot show every title
    stdout = PipeGuard(sys.stdout)
    with redirect_stdout(cast("TextIO", stdout)), redirect_stderr(cast("TextIO", PipeGuard(sys.stderr))):
        code = _run(words)
    return code or (_READER_LEFT if stdout.is_broken else 0)


def _run(words: Sequence[str]) -> int:
    log, handler = logging.getLogger("ghostplay"), StderrHandler()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        try:
            if words and not words[0].startswith("-"):
                app = _subcommand(words[0])
                refuse_repeats(app, words[1:])
                app(words[1:], prog_name=f"ghostplay {words[0]}")
            else:
                _overview()(words or ["--help"], prog_name="ghostplay")
        finally:
            sys.stdout.flush()
    except SystemExit as exit:
        return exit.code if isinstance(exit.code, int) else int(exit.code is not None)
    except GhostplayError as error:
        complain(error)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:  # such as a full disk under the output or a temporary file
        complain(f"{error.filename or 'a file cannot be used'}: {error.strerror or error}")
        return _BAD_INPUT
    except Exception as error:
        if _is_interrupt(error):
            return _INTERRUPTED
        if (culprit := plugin_behind(error)) is None:
            raise
        complain(culprit)
        return _BAD_INPUT
    finally:
        log.removeHandler(handler)
    return 0


def _is_interrupt(error: BaseException | None) -> bool:
    """Ctrl-C in compiled code surfaces as the cause of a SystemError."""
    while isinstance(error, SystemError):
        error = error.__cause__
    return isinstance(error, KeyboardInterrupt)


def _subcommand(name: str) -> typer.Typer:
    offer = find("command", name)
    command = load("command", offer)
    if isinstance(command, typer.Typer):
        return command
    app = new_app()
    app.command(help=command.__doc__ or offer.summary, context_settings=app.info.context_settings)(command)
    return app


def _overview() -> typer.Typer:
    app = new_app()

    @app.callback(invoke_without_command=True)
    def overview(version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False) -> None:
        """Playtest VR game levels with simulated players."""
        if not version:
            raise GhostplayError("name a command first; `ghostplay --help` lists them")
        print(f"ghostplay {metadata.version('ghostplay')}")

    for offer in offers("command"):
        app.command(offer.name, help=offer.summary, short_help=offer.summary)(lambda: None)
    return app
