"""The argument parser and the pool of workers that the scripts share."""

import argparse
import logging
import multiprocessing
from pathlib import Path


def make_parser(description, *, needs_data=True):
    """Create a parser whose help keeps the layout of a script's docstring. Its first argument is the data folder."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    if needs_data:
        parser.add_argument("data", type=Path, help="the data folder")
    return parser


def add_workers_flag(parser, default=None):
    """Add `--workers` to a parser."""
    help_text = f"the number of processes (default: {default or 'one for each core'})"
    parser.add_argument("--workers", type=int, default=default, help=help_text)


def add_part_flag(parser, parts):
    """Add `--part`, which picks some of a script's measurements."""
    parser.add_argument("--part", action="append", choices=list(parts), help="measure only this; may be repeated")


def silence_warnings():
    """Hide Ghostplay's logged warnings, which real maps and replays cause by the hundred."""
    logging.disable(logging.WARNING)


def make_pool(workers):
    """Start a pool of spawned processes that log no warnings. `None` starts one for each core."""
    return multiprocessing.get_context("spawn").Pool(workers, initializer=silence_warnings)
