"""The keys of an experiment's file, and merging it with the files that it extends."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from attrs import field, frozen, validators

from ghostplay._config.document import Document, read_document
from ghostplay._config.registry import check_version
from ghostplay._config.schema import Settings
from ghostplay._config.structure import structure
from ghostplay._util.errors import GhostplayError

FORMAT_VERSION = 1

SWEEPABLE_KEYS = ("preset", "simulator", "generator", "selector", "tracker", "difficulty_model", "settings")


@frozen(kw_only=True)
class Prediction:
    """A test of score predictors on unplayed maps: question 4 of the Robo-Saber paper, or with references, 6."""

    real: Mapping[str, str] = field(factory=dict)  # the variant that stands in for people; by default, real people
    predictors: tuple[str, ...] = ("fm", "simulation", "mean")
    folds: int = field(default=5, validator=[validators.ge(2), validators.le(100)])
    references: tuple[str, ...] = ()  # players who play every level with each of the trackers, to add more rows
    trackers: tuple[str, ...] = ("kinematic",)


@frozen(kw_only=True)
class Experiment:
    """The keys of an experiment's file."""

    version: int = FORMAT_VERSION
    about: str = ""
    out: Path | None = None
    game: str | None = None

    maps: tuple[Path, ...] = ()
    levels: tuple[str, ...] = ()
    held_out_of: Path | None = None  # a dataset, whose held-out maps alone are played
    until_s: float | None = field(default=None, validator=validators.optional(validators.gt(0)))

    # Who plays: named players on every level, invented people on a few each, or clones of the people in replays.
    players: tuple[str, ...] = ()
    people: int = field(default=0, validator=validators.ge(0))
    plays_each: int = field(default=6, validator=validators.ge(1))
    replays: tuple[Path, ...] = ()
    shown_s: float = field(default=30.0, validator=validators.gt(0))  # how much of a replay a clone is fitted to
    seeds: tuple[int, ...] = (0,)
    scores: Path | None = None  # a table of people's accuracy on the maps, as `predict fit` takes

    preset: str | None = None
    simulator: str | None = None
    generator: str | None = None
    selector: str | None = None
    tracker: str | None = None
    difficulty_model: str | None = None
    settings: Settings = field(factory=dict)
    sweep: Mapping[str, tuple[Any, ...]] = field(factory=dict)
    prediction: Prediction | None = None
    metrics: tuple[str, ...] = ()  # to measure besides impossible-motion

    def __attrs_post_init__(self) -> None:
        if not (self.maps or self.replays):
            raise ValueError("'maps' must name a map or a folder of maps, unless replays are given")
        if sum(map(bool, (self.players, self.people, self.replays))) > 1:
            raise ValueError("only one of players, people and replays may say who plays")
        if self.scores and (self.replays or self.until_s):
            raise ValueError("'scores' are of whole levels, so they go with neither replays nor until_s")
        if not self.seeds or min(self.seeds) < 0 or len(set(self.seeds)) < len(self.seeds):
            raise ValueError("'seeds' must be different whole numbers, from 0")


@frozen
class _Extends:
    """The `extends` key by itself, so that `structure` can check it."""

    extends: Path


@contextmanager
def blaming_key(document: Document, *keys: str) -> Iterator[None]:
    """Report any GhostplayError within as an error in this key of the experiment's file."""
    try:
        yield
    except GhostplayError as error:
        raise document.error_at(keys, str(error)) from None


def apply_extends(document: Document, visited: tuple[Path, ...]) -> tuple[Document, tuple[Path, ...]]:
    """Merge an experiment over those that it extends. Return it with all their files, after those `visited` so far."""
    check_version(document, FORMAT_VERSION)
    if "extends" not in document.values:
        return document, visited
    base = structure(document.only("extends"), _Extends).extends
    if base.resolve() in visited:
        raise document.error_at(("extends",), "forms a cycle")
    inherited, files = apply_extends(read_document(base), (*visited, base.resolve()))
    return inherited | document.without("extends"), files
