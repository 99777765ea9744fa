"""The setup of a result: the record of the software versions and settings with which it was made.

A registry is a YAML config file that defines players, defaults and presets.
"""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import cattrs
from attrs import field, frozen


@frozen(kw_only=True)
class Setup:
    """The software and settings with which a result was made. It holds no local path, so it can be shared.

    Attributes:
        version: Ghostplay's version.
        digest: A hash of Ghostplay's files, including its built-in games and plugins.
        plugins: "VERSION (DIGEST)" for each other plugin that was used, by name.
        registries: A hash of each registry file other than the built-in ones, by name.
        settings: The settings that differ from the defaults, by dotted key.
    """

    version: str
    digest: str
    plugins: Mapping[str, str] = field(factory=dict)
    registries: Mapping[str, str] = field(factory=dict)
    settings: Mapping[str, Any] = field(factory=dict)

    @staticmethod
    def from_dict(values: Mapping[str, Any]) -> "Setup":
        """Create a setup from the output of `to_dict`."""
        return cattrs.structure(values, Setup)

    def to_dict(self) -> dict[str, Any]:
        """Return the `setup` field of a result's JSON."""
        return attrs.asdict(self)

    def rows(self) -> list[tuple[str, str]]:
        """Return a (label, text) pair for each part of the setup, for display."""
        parts = {
            "Plugins": [f"{name} {version}" for name, version in self.plugins.items()],
            "Registries": [f"{name} ({digest})" for name, digest in self.registries.items()],
        }
        rows = [(label, ", ".join(items) or "built-in only") for label, items in parts.items()]
        settings = ", ".join(f"{key} = {_format_value(value)}" for key, value in self.settings.items())
        return [("Ghostplay", f"{self.version} ({self.digest})"), *rows, ("Settings", settings or "defaults")]

    def differences(self, other: "Setup") -> list[str]:
        """Describe each way in which another setup differs, with this one's value first."""
        differences = []
        if self.version != other.version:
            differences.append(f"Ghostplay {self.version} and {other.version}")
        elif self.digest != other.digest:
            differences.append(f"two builds of Ghostplay {self.version}")
        differences += _describe_differences("plugin", self.plugins, other.plugins, "not used")
        differences += _describe_differences("registry", self.registries, other.registries, "not used")
        differences += _describe_differences("setting", self.settings, other.settings, "the default")
        return differences


def _describe_differences(noun: str, first: Mapping[str, Any], second: Mapping[str, Any], absent: str) -> Iterator[str]:
    """Describe each key whose value differs between two mappings. `absent` is shown for a missing value."""
    for key in {**first, **second}:
        first_value = first.get(key, absent)
        second_value = second.get(key, absent)
        if first_value != second_value:
            yield f"{noun} {key}: {_format_value(first_value)} and {_format_value(second_value)}"


def _format_value(value: object) -> str:
    """Format a value as JSON, but with no quotes around a string or the strings in a list."""
    if isinstance(value, list):
        return f"[{', '.join(map(_format_value, value))}]"
    return value if isinstance(value, str) else json.dumps(value)
