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

    The models learn from real and simulated scores on the other maps, and from simulated scores on the held-out ones.
    The method is that of the Robo-Saber paper: its question 4, or its question 6 if there are `references`.

    Attributes:
        real: The sweep values of the variant whose scores are treated as real. By default, people's own scores are
            used.
        predictors: The names of the models to test. `fm` is a factorization machine.
        folds: The number of folds into which the maps are divided.
        references: Simulated players who play every level, to give the predictors more data.
        trackers: Each reference player plays with each of these trackers, which turn planned into actual motion.
    """

    real: Mapping[str, str] = field(factory=dict)
    predictors: tuple[str, ...] = ("fm", "simulation", "mean")
    folds: int = field(default=5, validator=[validators.ge(2), validators.le(100)])
    references: tuple[str, ...] = ()
    trackers: tuple[str, ...] = ("kinematic",)


@frozen(kw_only=True)
class Experiment:
    """The keys of an experiment's file.

    Attributes:
        version: The version of the file's format.
        about: A description, for the summary.
        out: The folder for the results.
        game: The game; by default, detected from the maps or replays.
        maps: Maps, or folders of them.
        levels: The ids of the levels to play, such as Expert; by default, all.
        held_out_of: A dataset. Only the maps of its held-out split are played.
        until_s: Stop each level at this time.
        players: Named simulated players, who each play every level. Set at most one of `players`, `people` and
            `replays`.
        people: The number of random simulated players to invent.
        plays_each: The number of levels that each invented player plays.
        replays: Replay files, or folders of them. A simulated player is fitted to each person, and plays their levels.
        shown_s: How many seconds of a person's first replay their simulated player is fitted to.
        seeds: The random seeds. Each player plays each of their levels once per seed.
        scores: A CSV table of real people's accuracy on the maps.
        preset: The name of a predefined set of components and settings.
        simulator: The component that scores motion by the game's rules.
        generator: The component that proposes candidate motions.
        selector: The component that picks one of the candidate motions.
        tracker: The component that turns the picked motion into the body's actual motion.
        difficulty_model: The component that estimates how hard each note is for people.
        settings: Settings by component name.
        sweep: The values to try for each key. Every combination is played.
        prediction: A test of score predictors, to run on the results.
        metrics: The metrics to measure besides impossible-motion, which is always measured.
    """

    version: int = FORMAT_VERSION
    about: str = ""
    out: Path | None = None
    game: str | None = None

    maps: tuple[Path, ...] = ()
    levels: tuple[str, ...] = ()
    held_out_of: Path | None = None
    until_s: float | None = field(default=None, validator=validators.optional(validators.gt(0)))

    players: tuple[str, ...] = ()
    people: int = field(default=0, validator=validators.ge(0))
    plays_each: int = field(default=6, validator=validators.ge(1))
    replays: tuple[Path, ...] = ()
    shown_s: float = field(default=30.0, validator=validators.gt(0))
    seeds: tuple[int, ...] = (0,)
    scores: Path | None = None

    preset: str | None = None
    simulator: str | None = None
    generator: str | None = None
    selector: str | None = None
    tracker: str | None = None
    difficulty_model: str | None = None
    settings: Settings = field(factory=dict)
    sweep: Mapping[str, tuple[Any, ...]] = field(factory=dict)
    prediction: Prediction | None = None
    metrics: tuple[str, ...] = ()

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

    Raises:
        GhostplayError: A file cannot be read or has an unsupported version, or the chain forms a cycle.
    """
    check_version(document, FORMAT_VERSION)
    if "extends" not in document.values:
        return document, visited
    base = structure(document.only("extends"), _Extends).extends
    if base.resolve() in visited:
        raise document.error_at(("extends",), "forms a cycle")
    inherited, files = apply_extends(read_document(base), (*visited, base.resolve()))
    return inherited | document.without("extends"), files
