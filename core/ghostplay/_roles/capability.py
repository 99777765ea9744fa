"""Optional capabilities of components (classes that plugins supply), and the error for a component that lacks one.

A capability is a protocol named after its method: `SupportsScene` has the method `scene`. A component has the
capability if it defines all of the protocol's members. Listing the protocol as a base class is optional, and lets mypy
check them.

Test with `isinstance` where the work can go on without a capability, and call `require_support` where it cannot.
"""

from collections.abc import Callable
from typing import TypeVar, cast

from ghostplay._util.errors import NotSupportedError

T = TypeVar("T")

_CANNOT: dict[object, str] = {}  # by protocol: what a component that lacks it cannot do


def capability(*, cannot: str) -> Callable[[T], T]:
    """Return a decorator that records the error message for a component that lacks the decorated protocol.

    Args:
        cannot: What such a component cannot do. "write maps" gives the message "MyGame cannot write maps".
    """

    def record(protocol: T) -> T:
        _CANNOT[protocol] = cannot
        return protocol

    return record


def require_support(component: object, protocol: Callable[..., T]) -> T:
    """Check that a component implements an optional protocol, and return it with that type.

    Args:
        component: A game or another component.
        protocol: One of the `Supports` classes. It is typed as a callable because mypy's `type[T]` refuses protocols.

    Raises:
        NotSupportedError: The component lacks the protocol. If it has some members, the message names the missing ones.
    """
    if isinstance(component, cast("type", protocol)):
        return cast("T", component)
    message = f"{type(component).__name__} cannot {_CANNOT[protocol]}"
    members = [name for name in (*protocol.__annotations__, *vars(protocol)) if not name.startswith("_")]
    missing = [name for name in members if not hasattr(component, name)]
    if 0 < len(missing) < len(members):
        message += f": it has no {' and no '.join(missing)}"
    raise NotSupportedError(message)
