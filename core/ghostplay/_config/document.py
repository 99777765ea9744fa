"""YAML as people type it, merged in layers that remember where each value came from."""

import functools
import logging
import os
from collections.abc import Hashable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, TypeAlias

import yaml
from attrs import field, frozen

from ghostplay._config.instances import Instance, is_component, tell_apart
from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.files import AnyPath, decode_text
from ghostplay._util.privacy import resolve_alias

Keys: TypeAlias = tuple[str, ...]

_LARGEST_BYTES = 1 << 20
MOST_VALUES = 100_000  # aliases can unfold a small file into a huge one
_DEEPEST = 32

log = logging.getLogger("ghostplay")


class Scalar(str):
    """Text that knows its file's folder, which it starts from if it turns out to be a path."""

    folder = Path()
    path: Path | None = None  # once it has been taken for one

    @staticmethod
    def of(text: str, folder: Path) -> "Scalar":
        scalar = Scalar(text)
        scalar.folder = folder
        return scalar

    def as_path(self) -> Path:
        text = os.path.expanduser(self.replace("\\", "/"))  # noqa: PTH111 - it may have been written on Windows
        self.path = resolve_alias(self) or Path(os.path.normpath(self.folder / text))
        return self.path


@frozen
class Layer:
    """One of the files that a registry was merged from."""

    kind: Literal["built-in", "plugin", "clone", "user"]
    name: str  # without any folder that would say where the user keeps it
    document: "Document"


@frozen
class Document:
    """Nested mappings with text keys."""

    values: Mapping[str, Any] = field(factory=dict)
    origins: Mapping[Keys, str] = field(factory=dict)  # "file: key.path", for every key
    layers: tuple[Layer, ...] = ()  # only a whole registry has these

    @staticmethod
    def of(values: Mapping[Any, Any], source: str, most_values: int = MOST_VALUES) -> "Document":
        origins: dict[Keys, str] = {(): source}
        return Document(_tidied(values, (), source, origins, most_values), origins)

    def at(self, *keys: str) -> "Document":
        """The mapping under these keys; empty if there is none."""
        values = self.values
        for key in keys:
            values = values.get(key, {})
        depth = len(keys)
        return Document(values, {path[depth:]: text for path, text in self.origins.items() if path[:depth] == keys})

    def under(self, key: str) -> "Document":
        return Document({key: self.values}, {(key, *path): text for path, text in self.origins.items()})

    def without(self, *keys: str) -> "Document":
        return Document({key: value for key, value in self.values.items() if key not in keys}, self.origins)

    def only(self, *keys: str) -> "Document":
        return self.without(*(key for key in self.values if key not in keys))

    def __or__(self, upper: "Document") -> "Document":
        """Mappings merge key by key; any other value of `upper` replaces ours."""
        origins = {**self.origins, **upper.origins}
        return Document(_merged(self.values, upper.values), origins, self.layers + upper.layers)

    def fault(self, keys: Keys, cause: str) -> GhostplayError:
        while keys and keys not in self.origins:
            keys = keys[:-1]
        return GhostplayError(f"{self.origins.get(keys, 'settings')}: {cause}")


def read_document(path: Path) -> Document:
    with blaming(path), path.open("rb") as file:
        data = file.read(_LARGEST_BYTES + 1)
    return document_in(data, str(path), path.parent.resolve())


@functools.lru_cache(maxsize=16)  # parsing the registry takes longer than scoring a replay
def document_in(data: bytes, source: str, folder: Path) -> Document:
    if len(data) > _LARGEST_BYTES:
        raise GhostplayError(f"{source}: is larger than {_LARGEST_BYTES >> 20} MB")
    values = parse_yaml(decode_text(data, lambda cause: log.warning("%s: %s", source, cause)), source, folder)
    if not isinstance(values, dict | None):
        raise GhostplayError(f"{source}: must hold keys and values, such as 'players:'")
    return Document.of(values or {}, source)


def document_of(config: AnyPath | Mapping[str, Any]) -> Document:
    """Read a config's file, or take its keys from Python."""
    return Document.of(config, "config") if isinstance(config, Mapping) else read_document(Path(config))


def changes_of(changes: Mapping[str, Any] | None, out: AnyPath | None) -> Document:
    """Take the keys that a caller lays over a config. A fault in the whole is still the config's."""
    given = Document.of({**(changes or {}), **({"out": out} if out else {})}, "option")
    return Document(given.values, {keys: origin for keys, origin in given.origins.items() if keys})


def parse_yaml(text: str, source: str, folder: Path = Path()) -> Any:
    try:
        # Text pasted from a page often has no-break spaces, which YAML would take for part of a key.
        return _Loader(text.replace("\N{NO-BREAK SPACE}", " "), folder).get_single_data()
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        cause = "YAML allows no tabs here; use spaces" if "'\\t'" in str(error.problem) else error.problem
        raise GhostplayError(f"{source}: {line}{cause}") from error
    except (yaml.YAMLError, RecursionError) as error:
        raise GhostplayError(f"{source}: is not YAML text that can be read") from error


class _Loader(yaml.BaseLoader):
    """Leaves every scalar as text, so that a setting's type decides what `no`, `010` or `1:30` means."""

    def __init__(self, text: str, folder: Path) -> None:
        super().__init__(text)
        self.folder = folder

    def construct_scalar(self, node: yaml.ScalarNode) -> Scalar:
        return Scalar.of(super().construct_scalar(node), self.folder)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"{key.value!r} is given twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _tidied(value: Any, keys: Keys, source: str, origins: dict[Keys, str], most: int) -> Any:
    if len(keys) > _DEEPEST or len(origins) > most:
        raise GhostplayError(f"{source}: is nested too deeply or holds too many values")
    if keys:
        origins[keys] = f"{source}: {'.'.join(keys)}"
    if isinstance(value, Mapping):
        for key in (key for key, item in value.items() if isinstance(item, str) and not item):
            log.warning("%s: %s: has no value, and is left out", source, ".".join((*keys, str(key))))
        given = {str(key): item for key, item in value.items() if not _is_empty(item)}
        return {key: _tidied(item, (*keys, key), source, origins, most) for key, item in given.items()}
    if isinstance(value, list | tuple | range | Iterator):
        items = [_tidied(item, (*keys, str(index)), source, origins, most) for index, item in enumerate(value)]
        return tell_apart(items) if any(isinstance(item, Instance) for item in items) else items
    return Instance.of(value) if is_component(value) else value


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value)


def _merged(lower: Any, upper: Any) -> Any:
    if not (isinstance(lower, Mapping) and isinstance(upper, Mapping)):
        return upper
    return {**lower, **{key: _merged(lower.get(key), value) for key, value in upper.items()}}
