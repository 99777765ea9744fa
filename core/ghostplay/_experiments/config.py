"""The keys of an experiment's YAML file, and merging it with the files that it extends.

An experiment has simulated players play levels under several variants, which are the combinations of the values in its
`sweep`. A map is one song's files, and a level is one of its difficulties.
"""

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
    """The `prediction` key: a cross-validation of models that predict people's scores on maps that nobody has played.

    It follows question 4 of the Robo-Saber paper, or question 6 if there are `references`.
    """

    # The sweep values of the variant whose scores are treated as real. If empty, people's own scores are used.
    real: Mapping[str, str] = field(factory=dict)
    predictors: tuple[str, ...] = ("fm", "simulation", "mean")  # the models' names; fm is a factorization machine
    folds: int = field(default=5, validator=[validators.ge(2), validators.le(100)])  # of maps
    references: tuple[str, ...] = ()  # simulated players who play every level, to give the predictors more data
    # Each reference player plays once with each of these trackers, which turn planned motion into actual motion.
    trackers: tuple[str, ...] = ("kinematic",)


@frozen(kw_only=True)
class Experiment:
    """The keys of an experiment's file."""

    version: int = FORMAT_VERSION  # of the file's format
    about: str = ""  # a description, for the summary
    out: Path | None = None  # the folder for the results
    game: str | None = None  # by default, detected from the maps or replays

    maps: tuple[Path, ...] = ()  # maps, or folders of them
    levels: tuple[str, ...] = ()  # the level ids to play, such as Expert; by default, all
    held_out_of: Path | None = None  # a dataset; only the maps of its held-out split are played
    # Stop each level at this time.
    until_s: float | None = field(default=None, validator=validators.optional(validators.gt(0)))

    # Set at most one of `players`, `people` and `replays`.
    players: tuple[str, ...] = ()  # named simulated players, who each play every level
    people: int = field(default=0, validator=validators.ge(0))  # the number of random players to invent
    plays_each: int = field(default=6, validator=validators.ge(1))  # the number of levels for each of those
    replays: tuple[Path, ...] = ()  # a simulated player is fitted to each person in these, and plays their levels
    shown_s: float = field(default=30.0, validator=validators.gt(0))  # the seconds of replay to fit to
    seeds: tuple[int, ...] = (0,)  # each player plays each level once per random seed
    scores: Path | None = None  # a CSV table of real people's accuracy on the maps

    preset: str | None = None  # a named set of the choices below
    simulator: str | None = None  # scores motion by the game's rules
    generator: str | None = None  # proposes candidate motions
    selector: str | None = None  # picks one of the candidates
    tracker: str | None = None  # turns the picked motion into the body's actual motion
    difficulty_model: str | None = None  # estimates how hard each note is for people
    settings: Settings = field(factory=dict)  # of the five components above, by name
    sweep: Mapping[str, tuple[Any, ...]] = field(factory=dict)  # the values to try, by key
    prediction: Prediction | None = None  # an optional test of score predictors
    metrics: tuple[str, ...] = ()  # to measure besides impossible-motion, which always is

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
    """Re-raise any GhostplayError from the block as an error at the nested key `keys` of the experiment's file."""
    try:
        yield
    except GhostplayError as error:
        raise document.error_at(keys, str(error)) from None


def apply_extends(document: Document, visited: tuple[Path, ...]) -> tuple[Document, tuple[Path, ...]]:
    """Merge an experiment's config over the chain of files that its `extends` key names.

    Args:
        document: The parsed config.
        visited: The files read so far, for detecting a cycle.

    Returns:
        The merged config, and `visited` followed by the files that this call read.
    """
    check_version(document, FORMAT_VERSION)
    if "extends" not in document.values:
        return document, visited
    base = structure(document.only("extends"), _Extends).extends
    if base.resolve() in visited:
        raise document.error_at(("extends",), "forms a cycle")
    inherited, files = apply_extends(read_document(base), (*visited, base.resolve()))
    return inherited | document.without("extends"), files
