"""Passing a component object wherever a config expects a component's name.

A role is a base class that plugins implement, such as Game or Simulator. A component is an instance of a role.
"""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from ghostplay._config.offers import ROLES
from ghostplay._util.errors import ConfigError
from ghostplay._util.privacy import redact_paths


class Instance(str):
    """A component's display name, with the component attached. As a str, it passes through any config."""

    component: Any

    @staticmethod
    def of(component: object, name: str | None = None) -> "Instance":
        """Wrap a component. The default name is its class with its changed settings, such as `Softmax(size=2)`."""
        instance = Instance(name or redact_paths(_describe(component)))
        instance.component = component
        return instance

    def unwrap(self, role: str) -> Any:
        """Return the component, or raise ConfigError if it is not an instance of the role's base class."""
        if not isinstance(self.component, ROLES[role]):
            raise ConfigError(f"{self} cannot be the {role}: it must subclass ghostplay.{ROLES[role].__name__}")
        return self.component


def is_component(value: object) -> bool:
    """Return whether a value is an instance of any role's base class."""
    return isinstance(value, tuple(ROLES.values()))


def as_component_name(component: object) -> str:
    """Return a name unchanged, or wrap a component object in an Instance."""
    return component if isinstance(component, str) else Instance.of(component)


def number_duplicates(values: Sequence[Any]) -> list[Any]:
    """Copy a list, adding " #1", " #2" and so on to the Instances whose names are not unique."""
    totals = Counter(map(str, values))
    seen = Counter[str]()
    numbered = []
    for value in values:
        if isinstance(value, Instance) and totals[value] > 1:
            seen[value] += 1
            numbered.append(Instance.of(value.component, f"{value} #{seen[value]}"))
        else:
            numbered.append(value)
    return numbered


def _describe(component: object) -> str:
    """Return `Class(name=value, ...)`, listing the public numbers and strings that differ from their defaults."""
    cls = type(component)
    defaults = _field_defaults(cls)
    arguments = []
    for name in defaults or getattr(component, "__dict__", {}):
        value = getattr(component, name)
        is_scalar = isinstance(value, int | float | str | np.number)
        if is_scalar and not name.startswith("_") and value != defaults.get(name):
            arguments.append(f"{name}={value:.6g}" if isinstance(value, float | np.floating) else f"{name}={value}")
    return f"{cls.__name__}({', '.join(arguments)})" if arguments else cls.__name__


def _field_defaults(cls: type) -> dict[str, Any]:
    """Return the default of each field of an attrs class or a dataclass. Any other class has no fields."""
    if attrs.has(cls):
        return {field.name: field.default for field in attrs.fields(cls)}
    if dataclasses.is_dataclass(cls):
        return {field.name: field.default for field in dataclasses.fields(cls)}
    return {}
