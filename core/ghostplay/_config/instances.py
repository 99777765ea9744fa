"""Components that a caller made, standing where a name would."""

from typing import Any

import attrs

from ghostplay._base.errors import GhostplayError
from ghostplay._config.offers import ROLES


class Instance(str):
    """The name that tables show for a component, carrying the component itself through any config."""

    component: Any

    @staticmethod
    def of(component: object, name: str | None = None) -> "Instance":
        instance = Instance(name or _describe(component))
        instance.component = component
        return instance

    def in_role(self, role: str) -> Any:
        if not isinstance(self.component, ROLES[role]):
            raise GhostplayError(f"{self} cannot be the {role}: it must subclass ghostplay.{role.title()}")
        return self.component


def is_component(value: object) -> bool:
    return isinstance(value, (*ROLES.values(),))


def name_for(component: object) -> str:
    """A name as it is, or an Instance of a component."""
    return component if isinstance(component, str) else Instance.of(component)


def _describe(component: object) -> str:
    """Its class, with the plain settings that are not at their defaults, so that two of one class differ."""
    cls: Any = type(component)
    if attrs.has(cls):
        values = {one.name: getattr(component, one.name) for one in attrs.fields(cls)}
        values = {name: value for name, value in values.items() if not _is_default(cls, name, value)}
    else:
        values = getattr(component, "__dict__", {})
    shown = [f"{key}={one!r}" for key, one in values.items() if isinstance(one, int | float | str) and key[0] != "_"]
    return f"{cls.__name__}({', '.join(shown)})" if shown else str(cls.__name__)


def _is_default(cls: Any, name: str, value: object) -> bool:
    return repr(value) == repr(attrs.fields_dict(cls)[name].default)
