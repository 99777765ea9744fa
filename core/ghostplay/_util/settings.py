"""Declare a plugin class's settings as validated attrs fields."""

from typing import Any

from attrs import field, validators


def within(default: float, low: float, high: float) -> Any:
    """Return an attrs field for a bounded numeric setting. A value out of bounds raises ValueError.

    Args:
        default: The setting's default value.
        low: The smallest value allowed.
        high: The largest value allowed.
    """
    return field(default=default, validator=[validators.ge(low), validators.le(high)])
