"""Declaring a component's settings."""

from typing import Any

from attrs import field, validators


def within(default: float, low: float, high: float) -> Any:
    """Declare a setting: an attrs field for a number, which raises ValueError outside `low` to `high`."""
    return field(default=default, validator=[validators.ge(low), validators.le(high)])
