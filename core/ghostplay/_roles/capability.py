"""Optional capabilities of components, and the error for a component that lacks one.

A capability is a protocol named after its method, as `SupportsScene` is after `scene`. A component has it if it defines
all of the protocol's members. Listing the protocol as a base class is optional, and lets mypy check them.

Test with `isinstance` where the work can go on without a capability, and call `require_support` where it cannot.
"""

from collections.abc import Callable
from typing import TypeVar, cast

from ghostplay._util.errors import NotSupportedError

T = TypeVar("T")

_ACTIONS: dict[object, str] = {}  # the argument of `capability`, by protocol


def capability(action: str) -> Callable[[T], T]:
    """Return a decorator that records a protocol's action, for the error message "COMPONENT cannot ACTION"."""

    def record(protocol: T) -> T:
        _ACTIONS[protocol] = action
        return protocol

    return record


def require_support(component: object, protocol: Callable[..., T]) -> T:
    """Check that a component implements an optional protocol, and return it with that type.

    Args:
        component: A game or another component.
        protocol: One of the `Supports` classes. It is typed as a callable because mypy's `type[T]` refuses protocols.

    Raises:
        NotSupportedError: It does not. If it has some of the members, the message names the missing ones.
    """
    if isinstance(component, cast("type", protocol)):
        return cast("T", component)
    message = f"{type(component).__name__} cannot {_ACTIONS[protocol]}"
    members = [name for name in (*protocol.__annotations__, *vars(protocol)) if not name.startswith("_")]
    missing = [name for name in members if not hasattr(component, name)]
    if 0 < len(missing) < len(members):
        message += f": it has no {' and no '.join(missing)}"
    raise NotSupportedError(message)
