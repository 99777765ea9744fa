"""Declaring a component's settings."""

from typing import Any

from attrs import field, validators


def within(default: float, low: float, high: float) -> Any:
    """An attrs field for a number that must lie from `low` to `high`."""
    return field(default=default, validator=[validators.ge(low), validators.le(high)])
