"""Filling attrs classes from a document, with errors that give the file, the key and the nearest valid name."""

import math
import os
import typing
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import attrs
import cattrs
import cattrs.cols
import cattrs.gen

from ghostplay._config.document import Document, Keys, Scalar
from ghostplay._config.instances import Instance
from ghostplay._config.references import UntrustedReference, is_reference
from ghostplay._util.errors import unknown
from ghostplay._util.privacy import name_with_digest, without_paths

T = TypeVar("T")
Hook = Callable[[Any, Any], Any]

_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def structure(document: Document, cls: type[T]) -> T:
    """Make an instance from the document's keys."""
    if not attrs.has(cls):
        if document.values:
            raise document.fault((), f"{cls.__name__} takes no settings")
        return cls()
    try:
        return typing.cast("T", _converter.structure(document.values, cls))
    except cattrs.BaseValidationError as group:
        raise document.fault(*_first_fault(group, ())) from None


def unstructure(value: Any, write_path: Callable[[Path], str]) -> Any:
    """Convert a value to plain lists, dicts and scalars. `write_path` turns each path into text."""
    if attrs.has(type(value)):
        return {field.name: unstructure(getattr(value, field.name), write_path) for field in attrs.fields(type(value))}
    if isinstance(value, Mapping):
        return {str(key): unstructure(item, write_path) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [unstructure(item, write_path) for item in value]
    if value is None or type(value) in (bool, int, float):
        return value
    if isinstance(value, Scalar) and value.path:
        return write_path(value.path)
    if isinstance(value, Path) or (isinstance(value, str) and os.path.isabs(value)):  # noqa: PTH117 - most text is no path
        return write_path(Path(value))
    return str(value) if isinstance(value, str) else without_paths(str(value))


def shareable(value: Any) -> Any:
    """Convert a value for a record that is not read back: a path becomes its name and a digest of its content."""
    return unstructure(value, name_with_digest)


def _first_fault(error: BaseException, keys: Keys) -> tuple[Keys, str]:
    if isinstance(error, cattrs.ClassValidationError | cattrs.IterableValidationError):
        noted, plain = error.group_exceptions()
        if plain:  # a misspelt key explains a missing one, so it goes first
            return _first_fault(plain[0], (*keys, *_field_named_by(plain[0], error.cl)))
        inner, note = noted[0]
        return _first_fault(inner, (*keys, note.name if hasattr(note, "name") else str(note.index)))
    if isinstance(error, cattrs.ForbiddenExtraKeysError):
        key = min(error.extra_fields)
        return (*keys, key), unknown("key", key, attrs.fields_dict(error.cl))
    return keys, f"the key {keys[-1]!r} is missing" if keys and isinstance(error, KeyError) else str(
        error.args[0] if error.args else error
    )


def _field_named_by(error: BaseException, cls: type) -> Keys:
    """An attrs validator quotes the field that it refuses."""
    return (
        tuple(name for name in attrs.fields_dict(cls) if f"'{name}' must" in str(error))[:1] if attrs.has(cls) else ()
    )


def _number(value: Any, _: type = float) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"must be a number such as 1.5, not {value!r}")
    return number


def _whole_number(value: Any, _: type) -> int:
    if not _number(value).is_integer():
        raise ValueError(f"must be a whole number, not {value!r}")
    return int(_number(value))


def _truth(value: Any, _: type) -> bool:
    if str(value).lower() not in _TRUTHS:
        raise ValueError(f"must be true or false, not {value!r}")
    return _TRUTHS[str(value).lower()]


def _text(value: Any, _: type) -> str:
    if isinstance(value, type):
        raise ValueError(f"must be a name or an instance, not a class; write {value.__name__}()")
    if isinstance(value, list) and any(isinstance(item, Instance) for item in value):
        raise ValueError("must be one name or instance; an experiment's `sweep` compares several")
    if not isinstance(value, str):
        is_plain = isinstance(value, int | float | list | Mapping)
        wanted = "text" if is_plain else "a name, or an instance of a subclass of its role, such as ghostplay.Tracker"
        raise ValueError(f"must be {wanted}, not {value!r}")
    if isinstance(value, UntrustedReference):
        raise ValueError(value.refusal)
    return value if is_reference(value) else str(value)  # a reference keeps its file's folder


def _path(value: Any, _: type) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise ValueError(f"must be a path, not {value!r}")
    return value.as_path() if isinstance(value, Scalar) else Path(value)


def _is_list(cls: Any) -> bool:
    return typing.get_origin(cls) is list or typing.get_args(cls)[1:] == (...,)


def _list_hook(cls: Any, converter: cattrs.Converter) -> Hook:
    fill = _only(list, "a list such as [a, b]", cattrs.cols.list_structure_factory(cls, converter))
    return lambda value, _: typing.get_origin(cls)(fill(value, cls))


def _mapping_hook(cls: Any, converter: cattrs.Converter) -> Hook:
    if attrs.has(cls):
        fill = cattrs.gen.make_dict_structure_fn(cls, converter)
    else:
        fill = cattrs.cols.mapping_structure_factory(cls, converter)
    return _only(Mapping, "keys and values", fill)


def _only(kind: type, wording: str, fill: Hook) -> Hook:
    """cattrs alone would take a word for a collection of letters."""

    def checked(value: Any, cls: Any) -> Any:
        if not isinstance(value, kind):
            raise ValueError(f"must be {wording}, not {value!r}")
        return fill(value, cls)

    return checked


_converter = cattrs.Converter(forbid_extra_keys=True)
_converter.register_structure_hook(float, _number)
_converter.register_structure_hook(int, _whole_number)
_converter.register_structure_hook(bool, _truth)
_converter.register_structure_hook(str, _text)
_converter.register_structure_hook(Path, _path)
_converter.register_structure_hook_factory(_is_list, _list_hook)
_converter.register_structure_hook_factory(lambda cls: attrs.has(cls) or cattrs.cols.is_mapping(cls), _mapping_hook)


def paths_in(value: object) -> list[Path]:
    """List the paths that a config or a component's settings hold."""
    paths: list[Path] = []

    def collect(path: Path) -> str:
        paths.append(path)
        return ""

    unstructure(value, collect)
    return paths
