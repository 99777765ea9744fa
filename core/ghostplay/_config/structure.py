"""Converting between config documents and attrs classes, which cattrs calls structuring and unstructuring.

YAML scalars arrive as strings, so each field's type decides how its value is parsed. An error gives the file, the key
and, for an unknown key, the nearest valid one.

A Scalar is a string from a YAML file that remembers the file's folder.

A component is a configurable class that a plugin supplies. A config names one by its registered name or as
`module:Class`, or holds an Instance: a string that carries the object itself.
"""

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
from ghostplay._util.errors import unknown_name_message
from ghostplay._util.privacy import name_with_digest, redact_paths

T = TypeVar("T")
Hook = Callable[[Any, Any], Any]  # a cattrs structure hook: (raw value, type) -> value

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def structure(document: Document, cls: type[T]) -> T:
    """Create an instance of `cls` from a document, or raise ConfigError.

    A class that is not an attrs class takes no settings, so for such a class the document must be empty.
    """
    if not attrs.has(cls):
        if document.values:
            raise document.error_at((), f"{cls.__name__} takes no settings")
        return cls()
    try:
        return typing.cast("T", _converter.structure(document.values, cls))
    except cattrs.BaseValidationError as group:
        raise document.error_at(*_first_error(group, ())) from None


def unstructure(value: Any, write_path: Callable[[Path], str]) -> Any:
    """Convert a value to plain lists, dicts and scalars. A mapping's None values are dropped.

    `write_path` turns each path into a string. A string counts as a path if it is absolute, or was parsed as a path
    earlier. An object of any other type becomes its `str`, with folder names removed for privacy.
    """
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
    is_absolute_path = isinstance(value, str) and os.path.isabs(value)  # noqa: PTH117 - most strings are not paths
    if isinstance(value, Path) or is_absolute_path:
        return write_path(Path(value))
    return str(value) if isinstance(value, str) else redact_paths(str(value))


def unstructure_redacted(value: Any) -> Any:
    """Unstructure a value for publishing: each path becomes its file name and a digest of its content."""
    return unstructure(value, name_with_digest)


def paths_in(value: object) -> list[Path]:
    """List the paths in a config or in a component's settings."""
    paths: list[Path] = []

    def collect(path: Path) -> str:
        paths.append(path)
        return ""

    unstructure(value, collect)
    return paths


def _first_error(error: BaseException, keys: Keys) -> tuple[Keys, str]:
    """Descend into cattrs' nested exception groups, and return the key path and the message of the first error."""
    if isinstance(error, cattrs.ClassValidationError | cattrs.IterableValidationError):
        field_errors, other_errors = error.group_exceptions()
        if other_errors:  # a misspelt key explains a missing one, so it goes first
            return _first_error(other_errors[0], (*keys, *_field_named_in(other_errors[0], error.cl)))
        inner, note = field_errors[0]
        key = note.name if hasattr(note, "name") else str(note.index)
        return _first_error(inner, (*keys, key))
    if isinstance(error, cattrs.ForbiddenExtraKeysError):
        key = min(error.extra_fields)
        return (*keys, key), unknown_name_message("key", key, attrs.fields_dict(error.cl))
    if keys and isinstance(error, KeyError):
        return keys, f"the key {keys[-1]!r} is missing"
    return keys, str(error.args[0] if error.args else error)


def _field_named_in(error: BaseException, cls: type) -> Keys:
    """Return the field that a validator's message quotes, as in "'size' must be > 0", as a path of one key or none."""
    if attrs.has(cls):
        for name in attrs.fields_dict(cls):
            if f"'{name}' must" in str(error):
                return (name,)
    return ()


def _parse_float(value: Any, _: type = float) -> float:
    """Parse a finite number. A bool is not accepted."""
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"must be a number such as 1.5, not {value!r}")
    return number


def _parse_int(value: Any, _: type) -> int:
    """Parse a whole number, which may be written as `1e6`."""
    number = _parse_float(value)
    if not number.is_integer():
        raise ValueError(f"must be a whole number, not {value!r}")
    return int(number)


def _parse_bool(value: Any, _: type) -> bool:
    """Parse true, yes or on, or false, no or off, in any letter case."""
    word = str(value).lower()
    if word not in _BOOLEANS:
        raise ValueError(f"must be true or false, not {value!r}")
    return _BOOLEANS[word]


def _parse_str(value: Any, _: type) -> str:
    """Check a string, which is often a component's name. The errors explain common mistakes in passing components."""
    if isinstance(value, type):
        raise ValueError(f"must be a name or an instance, not a class; write {value.__name__}()")
    if isinstance(value, list) and any(isinstance(item, Instance) for item in value):
        raise ValueError("must be one name or instance; an experiment's `sweep` compares several")
    if isinstance(value, int | float | list | Mapping):
        raise ValueError(f"must be text, not {value!r}")
    if not isinstance(value, str):
        raise ValueError(
            f"must be a name, or an instance of a subclass of its role, such as ghostplay.Tracker, not {value!r}"
        )
    if isinstance(value, UntrustedReference):  # a `module:Class` from a file that may not import code
        raise ValueError(value.error_message)
    return value if is_reference(value) else str(value)  # a `module:Class` stays a Scalar, with its file's folder


def _parse_path(value: Any, _: type) -> Path:
    """Parse a path. A relative one from a YAML file starts from that file's folder."""
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise ValueError(f"must be a path, not {value!r}")
    return value.as_path() if isinstance(value, Scalar) else Path(value)


def _is_sequence_type(cls: Any) -> bool:
    """Return whether a type hint is `list[T]` or `tuple[T, ...]`."""
    return typing.get_origin(cls) is list or typing.get_args(cls)[1:] == (...,)


def _is_mapping_type(cls: Any) -> bool:
    """Return whether a type is structured from a mapping, as attrs classes are too."""
    return attrs.has(cls) or cattrs.cols.is_mapping(cls)


def _make_sequence_hook(cls: Any, converter: cattrs.Converter) -> Hook:
    """Make the hook that structures a list as `cls`, a list or tuple type, and rejects any other value."""
    hook = _require_type(list, "a list such as [a, b]", cattrs.cols.list_structure_factory(cls, converter))
    container = typing.get_origin(cls)
    return lambda value, _: container(hook(value, cls))


def _make_mapping_hook(cls: Any, converter: cattrs.Converter) -> Hook:
    """Make the hook that structures a mapping as `cls`, an attrs class or a mapping type, and rejects other values."""
    if attrs.has(cls):
        hook = cattrs.gen.make_dict_structure_fn(cls, converter)
    else:
        hook = cattrs.cols.mapping_structure_factory(cls, converter)
    return _require_type(Mapping, "keys and values", hook)


def _require_type(required: type, description: str, hook: Hook) -> Hook:
    """Wrap a hook so that it rejects values of other types. cattrs alone would split a string into its letters."""

    def checked_hook(value: Any, cls: Any) -> Any:
        if not isinstance(value, required):
            raise ValueError(f"must be {description}, not {value!r}")
        return hook(value, cls)

    return checked_hook


_converter = cattrs.Converter(forbid_extra_keys=True)
_converter.register_structure_hook(float, _parse_float)
_converter.register_structure_hook(int, _parse_int)
_converter.register_structure_hook(bool, _parse_bool)
_converter.register_structure_hook(str, _parse_str)
_converter.register_structure_hook(Path, _parse_path)
_converter.register_structure_hook_factory(_is_sequence_type, _make_sequence_hook)
_converter.register_structure_hook_factory(_is_mapping_type, _make_mapping_hook)
