"""An experiment's file, with those that it extends, and the variants of its sweep."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from attrs import field, frozen, validators

from ghostplay._config.document import Document, read_document
from ghostplay._config.references import split_key
from ghostplay._config.registry import check_version
from ghostplay._config.schema import Recipe, Settings
from ghostplay._config.structure import structure
from ghostplay._util.errors import GhostplayError
from ghostplay._util.privacy import public_name

FORMAT_VERSION = 1

SWEEPABLE_KEYS = ("preset", "simulator", "generator", "selector", "tracker", "difficulty_model", "settings")
_MOST_VARIANTS = 10_000


@frozen(kw_only=True)
class Prediction:
    """The protocol of the Robo-Saber paper's Q4, and with references its Q6."""

    real: Mapping[str, str] = field(factory=dict)  # the variant that stands in for people; by default, real people
    predictors: tuple[str, ...] = ("fm", "simulation", "mean")
    folds: int = field(default=5, validator=[validators.ge(2), validators.le(100)])
    references: tuple[str, ...] = ()  # players who play every level with each of the trackers, to add more rows
    trackers: tuple[str, ...] = ("kinematic",)


@frozen(kw_only=True)
class Experiment:
    version: int = FORMAT_VERSION
    about: str = ""
    out: Path | None = None
    game: str | None = None

    maps: tuple[Path, ...] = ()
    levels: tuple[str, ...] = ()
    held_out_of: Path | None = None  # a dataset
    until_s: float | None = field(default=None, validator=validators.optional(validators.gt(0)))

    # Who plays: named players on every level, invented people on a few each, or clones of the people in replays.
    players: tuple[str, ...] = ()
    people: int = field(default=0, validator=validators.ge(0))
    plays_each: int = field(default=6, validator=validators.ge(1))
    replays: tuple[Path, ...] = ()
    shown_s: float = field(default=30.0, validator=validators.gt(0))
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
class Variant:
    values: Mapping[str, str]  # for each key of the sweep, as it was typed
    labels: Mapping[str, str]  # the same without local folders, for the results
    preset: str | None
    choices: Document  # of a Recipe

    @property
    def name(self) -> str:
        return ", ".join(f"{key.removeprefix('settings.')} {value}" for key, value in self.labels.items()) or "as given"


@contextmanager
def blaming_key(document: Document, *keys: str) -> Iterator[None]:
    try:
        yield
    except GhostplayError as error:
        raise document.fault(keys, str(error)) from None


def apply_extends(document: Document, heirs: tuple[Path, ...]) -> tuple[Document, tuple[Path, ...]]:
    """Lay an experiment over the one that it extends, and list all their files. `heirs` are those that led to it."""
    check_version(document, FORMAT_VERSION)
    if "extends" not in document.values:
        return document, heirs
    base = structure(document.only("extends"), _Extends).extends
    if base.resolve() in heirs:
        raise document.fault(("extends",), "goes in a circle")
    inherited, files = apply_extends(read_document(base), (*heirs, base.resolve()))
    return inherited | document.without("extends"), files


@frozen
class _Extends:
    extends: Path


def variants_of(document: Document) -> list[Variant]:
    """Every combination of the sweep's values; the last key changes fastest."""
    sweep, axes = document.at("sweep"), []
    for key, values in sweep.values.items():
        if key.partition(".")[0] not in SWEEPABLE_KEYS:
            raise sweep.fault((key,), f"cannot be swept; a key must start with one of: {', '.join(SWEEPABLE_KEYS)}")
        if not values or len({str(value) for value in values}) < len(values):
            raise sweep.fault((key,), "must list different values")
        axes.append([(key, value, label) for value, label in zip(values, _public_labels(values), strict=True)])
    variants = []
    for combination in itertools.islice(itertools.product(*axes), _MOST_VARIANTS + 1):
        choices = document.only(*SWEEPABLE_KEYS)
        for key, value, _ in combination:
            choices |= Document.of(
                _nested(split_key(key), value), sweep.origins[key,].partition(f": sweep.{key}")[0] + ": sweep"
            )
        structure(choices.without("preset"), Recipe)
        preset = structure(choices.only("preset"), _Preset).preset
        typed = {key: _label(value) for key, value, _ in combination}
        labels = {key: label for key, _, label in combination}
        variants.append(Variant(typed, labels, preset, choices.without("preset")))
    if len(variants) > _MOST_VARIANTS:
        raise sweep.fault((), f"has more than {_MOST_VARIANTS:,} combinations")
    return variants


@frozen
class _Preset:
    preset: str | None = None


def _nested(keys: Sequence[str], value: object) -> dict[str, Any]:
    first, *rest = keys
    return {first: _nested(rest, value) if rest else value}


def _public_labels(values: Sequence[object]) -> list[str]:
    """Label one key's values. Paths keep as many of their last parts as it takes to tell them apart, up to two."""
    for parts in 1, 2:
        labels = [_label(value, parts) for value in values]
        if len(set(labels)) == len(labels):
            return labels
    return [f"{label} #{number}" for number, label in enumerate(labels, 1)]


def _label(value: object, path_parts: int | None = None) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_label(item, path_parts)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_label(item, path_parts) for item in value) + "]"
    path = Path(str(value))
    if path_parts and (path.anchor or path.parts[:1] in (("~",), ("..",))):
        return "/".join(map(public_name, [path.parent, path][-path_parts:]))
    return str(value)
