"""Components that a caller made, standing where a name would."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from ghostplay._config.offers import ROLES
from ghostplay._util.errors import GhostplayError
from ghostplay._util.privacy import without_paths


class Instance(str):
    """The name that tables show for a component, carrying the component itself through any config."""

    component: Any

    @staticmethod
    def of(component: object, name: str | None = None) -> "Instance":
        instance = Instance(name or without_paths(_describe(component)))
        instance.component = component
        return instance

    def in_role(self, role: str) -> Any:
        if not isinstance(self.component, ROLES[role]):
            raise GhostplayError(f"{self} cannot be the {role}: it must subclass ghostplay.{ROLES[role].__name__}")
        return self.component


def is_component(value: object) -> bool:
    return isinstance(value, (*ROLES.values(),))


def name_for(component: object) -> str:
    """A name as it is, or an Instance of a component."""
    return component if isinstance(component, str) else Instance.of(component)


def _describe(component: object) -> str:
    """Name a component by its class, and its public numbers and text that are not at a declared default."""
    cls: Any = type(component)
    declared = attrs.fields(cls) if attrs.has(cls) else dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    defaults = {one.name: one.default for one in declared}
    values = {name: getattr(component, name) for name in defaults or getattr(component, "__dict__", {})}
    shown = [
        f"{name}={value:.6g}" if isinstance(value, float | np.floating) else f"{name}={value}"
        for name, value in values.items()
        if isinstance(value, int | float | str | np.number) and name[0] != "_" and value != defaults.get(name)
    ]
    return f"{cls.__name__}({', '.join(shown)})" if shown else str(cls.__name__)


def tell_apart(values: Sequence[Any]) -> list[Any]:
    """Number the instances in a list that would otherwise share a name."""
    counts, seen = Counter(map(str, values)), Counter[str]()

    def number(value: Instance) -> Instance:
        seen[value] += 1
        return Instance.of(value.component, f"{value} #{seen[value]}")

    return [number(one) if isinstance(one, Instance) and counts[one] > 1 else one for one in values]
