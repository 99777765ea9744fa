"""JSON Schemas of the configs, made from the classes that they fill."""

import inspect
import re
import types
import typing
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs

from ghostplay._config.offers import ROLES, load, offers
from ghostplay._config.schema import RegistryFile, Settings
from ghostplay._experiments.config import SWEEPABLE_KEYS, Experiment
from ghostplay._training.config import TrainingConfig
from ghostplay._util.errors import ConfigError, GhostplayError, unknown

Schema: typing.TypeAlias = dict[str, Any]

_KINDS: dict[str, type] = {"registry": RegistryFile, "experiment": Experiment, "training": TrainingConfig}
_PLAIN = {bool: "boolean", int: "integer", float: "number", str: "string", Path: "string"}
_BOUNDS = {">=": "minimum", ">": "exclusiveMinimum", "<=": "maximum", "<": "exclusiveMaximum"}
_REMARK = re.compile(r"^    (\w+): .*  # (.+)$", re.MULTILINE)


def json_schema(kind: str) -> dict[str, Any]:
    """Make the JSON Schema of a "registry", an "experiment" or a "training" config, with which editors complete it.

    It has the names and the settings of every component that is installed and can be loaded.

    Raises:
        GhostplayError: The kind is none of these.
    """
    if kind not in _KINDS:
        raise ConfigError(unknown("kind", kind, _KINDS))
    definitions: dict[str, Schema] = {}
    root = _of_class(_KINDS[kind], definitions)
    if kind == "experiment":
        root["properties"]["extends"] = {"type": "string", "description": "another experiment to start from"}
        root["properties"]["sweep"]["propertyNames"] = {"pattern": rf"^({'|'.join(SWEEPABLE_KEYS)})(\.|$)"}
    if kind == "training":
        root["allOf"] = [
            {"if": {"properties": {"trainer": {"const": name}}}, "then": {"properties": {"settings": schema}}}
            for name, schema in _components("trainer", definitions)
        ]
    about = {"$schema": "http://json-schema.org/draft-07/schema#", "title": f"Ghostplay {kind}"}
    return about | root | {"definitions": definitions}


def _of_class(cls: type, definitions: dict[str, Schema]) -> Schema:
    """No key is required, as any file may be one layer of several."""
    remarks, properties = _remarks(cls), {}
    for field in attrs.fields(attrs.resolve_types(cls)) if attrs.has(cls) else ():
        schema = _of_type(field.type, definitions) | dict(_bounds(field.validator))
        if field.name in remarks:
            schema["description"] = remarks[field.name]
        if type(field.default) in (bool, int, float, str):
            schema["default"] = field.default
        if field.name in ROLES and schema.get("type") == "string":
            schema["examples"] = sorted({offer.name for offer in offers(field.name)})
            schema.setdefault("description", "a name, or module:Class")
        properties[field.name] = schema
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _of_type(hint: Any, definitions: dict[str, Schema]) -> Schema:
    origin, arguments = typing.get_origin(hint), [one for one in typing.get_args(hint) if one is not type(None)]
    if hint == Settings:
        if "settings" not in definitions:
            by_name = dict(pair for role in ROLES if role != "trainer" for pair in _components(role, definitions))
            definitions["settings"] = {"type": "object", "properties": by_name}
        return {"$ref": "#/definitions/settings"}
    if hint in _PLAIN:
        return {"type": _PLAIN[hint]}
    if origin in (types.UnionType, typing.Union) and len(arguments) == 1:
        return _of_type(arguments[0], definitions)
    if origin is typing.Literal:
        return {"enum": arguments}
    if origin in (tuple, list):
        return {"type": "array", "items": _of_type(arguments[0], definitions)}
    if origin in (Mapping, dict):
        return {"type": "object", "additionalProperties": _of_type(arguments[1], definitions)}
    if isinstance(hint, type) and attrs.has(hint):
        name = f"{hint.__module__.partition('.')[0]}.{hint.__name__}"
        definitions[name] = definitions.get(name) or _of_class(hint, definitions)
        return {"$ref": f"#/definitions/{name}"}
    return {}


def _components(role: str, definitions: dict[str, Schema]) -> Iterator[tuple[str, Schema]]:
    """Each name with its settings. Where games share a name, it has the settings of them all."""
    found: dict[str, Schema] = {}
    for offer in sorted(offers(role), key=lambda offer: (offer.name, offer.target)):
        with suppress(GhostplayError):  # its extra is not installed
            schema = _of_class(load(role, offer), definitions) | {"description": offer.summary}
            found.setdefault(offer.name, schema)["properties"].update(schema["properties"])
    return iter(found.items())


def _bounds(validator: Any) -> Iterator[tuple[str, float]]:
    if (comparison := getattr(validator, "compare_op", None)) in _BOUNDS:
        yield _BOUNDS[comparison], validator.bound
    for inner in getattr(validator, "_validators", None) or filter(None, [getattr(validator, "validator", None)]):
        yield from _bounds(inner)


def _remarks(cls: type) -> dict[str, str]:
    """The comment at the end of each field's line."""
    remarks: dict[str, str] = {}
    for base in filter(attrs.has, reversed(cls.__mro__)):
        with suppress(OSError, TypeError):  # it has no source
            remarks |= _REMARK.findall(inspect.getsource(base))
    return remarks
