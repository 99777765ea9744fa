"""Expanding an experiment's `sweep` into variants, one for each combination of its values.

A sweep maps config keys to the values to try. The keys choose components (pluggable parts, such as the motion
generator), their settings, or a preset (a named set of such choices).
"""

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._config.document import Document
from ghostplay._config.references import split_key
from ghostplay._config.schema import Recipe
from ghostplay._config.structure import structure
from ghostplay._experiments.config import SWEEPABLE_KEYS
from ghostplay._util.privacy import public_name

_MAX_VARIANTS = 10_000


@frozen
class Variant:
    """One combination of the sweep's values."""

    values: Mapping[str, str]  # each swept key's value, as it was typed
    labels: Mapping[str, str]  # the same values with local folders removed from paths, for the results
    preset: str | None  # the preset's name
    choices: Document  # the config's components and settings, with the swept values applied

    @property
    def name(self) -> str:
        """The name in tables and plots, such as "selector first, planner.candidates 8"."""
        return ", ".join(f"{key.removeprefix('settings.')} {value}" for key, value in self.labels.items()) or "as given"


@frozen
class _Preset:
    """The `preset` key by itself, so that `structure` can check it."""

    preset: str | None = None


def expand_sweep(document: Document) -> list[Variant]:
    """List an experiment's variants. The sweep's last key changes fastest. With no sweep there is one variant.

    Raises:
        GhostplayError: A key cannot be swept, its values are missing, repeated or invalid, or there are too many
            combinations.
    """
    sweep = document.at("sweep")
    axes = []
    for key, values in sweep.values.items():
        if key.partition(".")[0] not in SWEEPABLE_KEYS:
            raise sweep.error_at((key,), f"cannot be swept; a key must start with one of: {', '.join(SWEEPABLE_KEYS)}")
        has_duplicates = len({str(value) for value in values}) < len(values)
        if has_duplicates or not values:
            raise sweep.error_at((key,), "must list different values")
        axes.append([(key, value, label) for value, label in zip(values, _make_labels(values), strict=True)])
    variants = []
    for combination in itertools.islice(itertools.product(*axes), _MAX_VARIANTS + 1):
        choices = document.only(*SWEEPABLE_KEYS)
        for key, value, _ in combination:
            # `origins` says where each key was set, as "FILE: sweep.KEY". Later errors should name that file.
            file_name = sweep.origins[key,].partition(f": sweep.{key}")[0]
            choices |= Document.of(_nest(split_key(key), value), f"{file_name}: sweep")
        structure(choices.without("preset"), Recipe)  # only to validate the keys and their values against the schema
        variant = Variant(
            values={key: _format_value(value) for key, value, _ in combination},
            labels={key: label for key, _, label in combination},
            preset=structure(choices.only("preset"), _Preset).preset,
            choices=choices.without("preset"),
        )
        variants.append(variant)
    if len(variants) > _MAX_VARIANTS:
        raise sweep.error_at((), f"has more than {_MAX_VARIANTS:,} combinations")
    return variants


def _nest(keys: Sequence[str], value: object) -> dict[str, Any]:
    """Turn the keys [a, b] and a value into {a: {b: value}}."""
    first, *rest = keys
    return {first: _nest(rest, value) if rest else value}


def _make_labels(values: Sequence[object]) -> list[str]:
    """Return a distinct label for each of one key's values.

    A path is cut to its last part, or to its last two if labels would collide. If they still do, they are numbered.
    """
    for path_parts in 1, 2:
        labels = [_format_value(value, path_parts) for value in values]
        if len(set(labels)) == len(labels):
            return labels
    return [f"{label} #{number}" for number, label in enumerate(labels, 1)]


def _format_value(value: object, path_parts: int | None = None) -> str:
    """Format a value as one line of YAML.

    With `path_parts`, a path that is absolute or starts with ~ or .. is cut to its last `path_parts` parts.
    """
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_format_value(item, path_parts)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_format_value(item, path_parts) for item in value) + "]"
    path = Path(str(value))
    leaves_folder = path.anchor or path.parts[:1] in (("~",), ("..",))
    if path_parts and leaves_folder:
        return "/".join(map(public_name, [path.parent, path][-path_parts:]))
    return str(value)
