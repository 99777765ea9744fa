"""Optional capabilities of components, and the one way to say that a component lacks one.

A capability is a protocol named after its method, as `SupportsScene` is after `scene`. A component has it if it defines
all of the protocol's members. Listing the protocol as a base class is optional, and lets mypy check them.

Test with `isinstance` where the work can go on without a capability, and call `require_support` where it cannot.
"""

from collections.abc import Callable
from typing import TypeVar, cast

from ghostplay._util.errors import NotSupportedError

T = TypeVar("T")

_ACTIONS: dict[object, str] = {}  # by protocol


def capability(action: str) -> Callable[[T], T]:
    """Return a decorator that records what a protocol does, in words that can follow "cannot"."""

    def record(protocol: T) -> T:
        _ACTIONS[protocol] = action
        return protocol

    return record


def require_support(component: object, protocol: Callable[..., T]) -> T:
    """Return a game or another component as one of the optional protocols.

    Args:
        component: The component that is asked for the capability.
        protocol: One of the `Supports` classes. It is typed as a callable because mypy's `type[T]` refuses protocols.

    Raises:
        NotSupportedError: It lacks the protocol. If it has a part of it, the message names the missing members.
    """
    if isinstance(component, cast("type", protocol)):
        return cast("T", component)
    message = f"{type(component).__name__} cannot {_ACTIONS[protocol]}"
    members = [name for name in (*protocol.__annotations__, *vars(protocol)) if not name.startswith("_")]
    missing = [name for name in members if not hasattr(component, name)]
    if 0 < len(missing) < len(members):
        message += f": it has no {' and no '.join(missing)}"
    raise NotSupportedError(message)
