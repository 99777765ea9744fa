"""Deriving JSON Schemas for the YAML config files from their attrs classes.

A component is a class from a plugin, and its attrs fields are its settings. A role is the interface that it implements,
such as "game" or "trainer". An offer is a plugin's entry for one component: its name, summary and import path.
"""

import inspect
import re
import types
import typing
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs

from ghostplay._config.offers import ROLES, load_offer, offers
from ghostplay._config.schema import RegistryFile, Settings
from ghostplay._experiments.config import SWEEPABLE_KEYS, Experiment
from ghostplay._training.config import TrainingConfig
from ghostplay._util.errors import ConfigError, GhostplayError, unknown_name_message

Schema: typing.TypeAlias = dict[str, Any]

_CONFIG_CLASSES: dict[str, type] = {"registry": RegistryFile, "experiment": Experiment, "training": TrainingConfig}
_JSON_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", Path: "string"}
_BOUND_KEYWORDS = {">=": "minimum", ">": "exclusiveMinimum", "<=": "maximum", "<": "exclusiveMaximum"}
_FIELD_COMMENT = re.compile(r"^    (\w+): .*  # (.+)$", re.MULTILINE)
_DOCUMENTED_ATTRIBUTE = re.compile(r"^    (\w+): (.+(?:\n {5,}.+)*)", re.MULTILINE)


def json_schema(kind: str) -> dict[str, Any]:
    """Make a config's JSON Schema, with which editors can complete and check it.

    Args:
        kind: Which config file: "registry" (simulated players and defaults), "experiment" or "training".

    Returns:
        The schema, with the names and settings of every component that is installed and can be loaded.

    Raises:
        ConfigError: The kind is unknown.
    """
    if kind not in _CONFIG_CLASSES:
        raise ConfigError(unknown_name_message("kind", kind, _CONFIG_CLASSES))
    definitions: dict[str, Schema] = {}
    root = _describe_class(_CONFIG_CLASSES[kind], definitions)
    # An experiment's `sweep` maps dotted keys to the values to try, and each key must start with a sweepable one.
    if kind == "experiment":
        root["properties"]["extends"] = {"type": "string", "description": "another experiment to start from"}
        root["properties"]["sweep"]["propertyNames"] = {"pattern": rf"^({'|'.join(SWEEPABLE_KEYS)})(\.|$)"}
    # A training config's `settings` are those of whichever trainer it names.
    if kind == "training":
        root["allOf"] = [
            {"if": {"properties": {"trainer": {"const": name}}}, "then": {"properties": {"settings": schema}}}
            for name, schema in _describe_components("trainer", definitions).items()
        ]
    header = {"$schema": "http://json-schema.org/draft-07/schema#", "title": f"Ghostplay {kind}"}
    return header | root | {"definitions": definitions}


def _describe_class(cls: type, definitions: dict[str, Schema]) -> Schema:
    """Return the schema of a class's attrs fields. All are optional, since several files may be merged.

    Each field gets its type, bounds, description and default. A field that is named after a role chooses a component,
    so the installed components' names are listed as its examples. Schemas that it refers to are added to `definitions`.
    """
    descriptions = _read_field_descriptions(cls)
    fields = attrs.fields(attrs.resolve_types(cls)) if attrs.has(cls) else ()
    properties = {}
    for field in fields:
        schema = _describe_type(field.type, definitions) | dict(_read_bounds(field.validator))
        if field.name in descriptions:
            schema["description"] = descriptions[field.name]
        if type(field.default) in (bool, int, float, str):
            schema["default"] = field.default
        if field.name in ROLES and schema.get("type") == "string":
            schema["examples"] = sorted({offer.name for offer in offers(field.name)})
            schema.setdefault("description", "a name, or module:Class")
        properties[field.name] = schema
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _describe_type(hint: Any, definitions: dict[str, Schema]) -> Schema:
    """Return the schema of a type hint, and add any schemas that it refers to to `definitions`.

    The hint `Settings` stands for a mapping from each component's name to its settings, so its schema covers every
    installed component except the trainers. An unsupported hint gets the empty schema, which allows anything.
    """
    origin = typing.get_origin(hint)
    arguments = [argument for argument in typing.get_args(hint) if argument is not type(None)]
    if hint == Settings:
        if "settings" not in definitions:
            by_name: dict[str, Schema] = {}
            for role in ROLES:
                if role != "trainer":
                    by_name |= _describe_components(role, definitions)
            definitions["settings"] = {"type": "object", "properties": by_name}
        return {"$ref": "#/definitions/settings"}
    if hint in _JSON_TYPES:
        return {"type": _JSON_TYPES[hint]}
    if origin in (types.UnionType, typing.Union) and len(arguments) == 1:
        return _describe_type(arguments[0], definitions)
    if origin is typing.Literal:
        return {"enum": arguments}
    if origin in (tuple, list):
        return {"type": "array", "items": _describe_type(arguments[0], definitions)}
    if origin in (Mapping, dict):
        return {"type": "object", "additionalProperties": _describe_type(arguments[1], definitions)}
    if isinstance(hint, type) and attrs.has(hint):
        name = f"{hint.__module__.partition('.')[0]}.{hint.__name__}"
        definitions[name] = definitions.get(name) or _describe_class(hint, definitions)
        return {"$ref": f"#/definitions/{name}"}
    return {}


def _describe_components(role: str, definitions: dict[str, Schema]) -> dict[str, Schema]:
    """Return the settings schema of each of a role's components, by name. Those that share a name are merged."""
    schemas: dict[str, Schema] = {}
    for offer in sorted(offers(role), key=lambda offer: (offer.name, offer.target)):
        with suppress(GhostplayError):  # its optional dependencies are not installed
            schema = _describe_class(load_offer(role, offer), definitions) | {"description": offer.summary}
            schemas.setdefault(offer.name, schema)["properties"].update(schema["properties"])
    return schemas


def _read_bounds(validator: Any) -> Iterator[tuple[str, float]]:
    """Yield a schema keyword and a limit for each comparison in an attrs validator, which may wrap others."""
    comparison = getattr(validator, "compare_op", None)
    if comparison in _BOUND_KEYWORDS:
        yield _BOUND_KEYWORDS[comparison], validator.bound
    for inner in getattr(validator, "_validators", ()):  # a list of validators
        yield from _read_bounds(inner)
    if inner := getattr(validator, "validator", None):  # an optional one
        yield from _read_bounds(inner)


def _read_field_descriptions(cls: type) -> dict[str, str]:
    """Collect each field's entry under Attributes in its class's docstring, or the comment at the end of its line."""
    descriptions: dict[str, str] = {}
    for base in filter(attrs.has, reversed(cls.__mro__)):
        with suppress(OSError, TypeError):  # it has no source
            descriptions |= _FIELD_COMMENT.findall(inspect.getsource(base))
        _, _, attributes = inspect.cleandoc(base.__doc__ or "").partition("\nAttributes:\n")
        descriptions |= {name: " ".join(text.split()) for name, text in _DOCUMENTED_ATTRIBUTE.findall(attributes)}
    return descriptions
