"""How a result was made."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import cattrs
from attrs import field, frozen


@frozen(kw_only=True)
class Setup:
    """The software and settings behind a result. It holds no local path, so it can be shared."""

    version: str  # Ghostplay's
    digest: str  # of Ghostplay's files, with its built-in games and plugins
    plugins: Mapping[str, str] = field(factory=dict)  # "VERSION (digest)", for each other plugin that took part
    registries: Mapping[str, str] = field(factory=dict)  # a digest, for each registry beyond the built-in ones
    settings: Mapping[str, Any] = field(factory=dict)  # those that differ from the defaults, by dotted key

    @staticmethod
    def from_dict(values: Mapping[str, Any]) -> "Setup":
        """Read what `to_dict` returned."""
        return cattrs.structure(values, Setup)

    def to_dict(self) -> dict[str, Any]:
        """Return the `setup` field of a result's JSON."""
        return attrs.asdict(self)

    def rows(self) -> list[tuple[str, str]]:
        """Return a heading and a line of text for each part, to show to people."""
        parts = {
            "Plugins": [f"{name} {version}" for name, version in self.plugins.items()],
            "Registries": [f"{name} ({digest})" for name, digest in self.registries.items()],
        }
        rows = [(heading, ", ".join(items) or "built-in only") for heading, items in parts.items()]
        settings = ", ".join(f"{key} = {_shown(value)}" for key, value in self.settings.items())
        return [("Ghostplay", f"{self.version} ({self.digest})"), *rows, ("Settings", settings or "defaults")]

    def differences(self, other: "Setup") -> list[str]:
        """Describe each way in which another setup differs, with this one's value first."""
        found = []
        if self.version != other.version:
            found.append(f"Ghostplay {self.version} and {other.version}")
        elif self.digest != other.digest:
            found.append(f"two builds of Ghostplay {self.version}")
        found += _differences("plugin", self.plugins, other.plugins, "not used")
        found += _differences("registry", self.registries, other.registries, "not used")
        found += _differences("setting", self.settings, other.settings, "the default")
        return found


def _differences(noun: str, first: Mapping[str, Any], second: Mapping[str, Any], absent: str) -> Iterator[str]:
    for key in {**first, **second}:
        if first.get(key, absent) != second.get(key, absent):
            yield f"{noun} {key}: {_shown(first.get(key, absent))} and {_shown(second.get(key, absent))}"


def _shown(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    return value if isinstance(value, str) else json.dumps(value)
