"""The hooks that a plugin may implement. They return names and lazy references, so calling them imports nothing."""

from collections.abc import Iterable
from pathlib import Path
from typing import Protocol

import pluggy
from attrs import field, frozen

PROJECT = "ghostplay"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@frozen
class Offer:
    """A component or a command that a plugin provides, as a name and a reference that is imported only when used."""

    name: str
    target: str  # "module:attribute", imported only when used
    summary: str = ""
    game: str | None = field(default=None, kw_only=True)  # the one game that it serves, if not all
    extra: str | None = field(default=None, kw_only=True)  # what to give pip if an import is missing


class Hooks(Protocol):
    """A plugin is a module or an object with any of these, each marked `@hookimpl`."""

    @hookspec
    def ghostplay_games(self) -> Iterable[Offer]:
        """Offer Game classes."""

    @hookspec
    def ghostplay_simulators(self) -> Iterable[Offer]:
        """Offer Simulator classes."""

    @hookspec
    def ghostplay_generators(self) -> Iterable[Offer]:
        """Offer Generator classes."""

    @hookspec
    def ghostplay_selectors(self) -> Iterable[Offer]:
        """Offer Selector classes."""

    @hookspec
    def ghostplay_trackers(self) -> Iterable[Offer]:
        """Offer Tracker classes."""

    @hookspec
    def ghostplay_difficulty_models(self) -> Iterable[Offer]:
        """Offer DifficultyModel classes."""

    @hookspec
    def ghostplay_predictors(self) -> Iterable[Offer]:
        """Offer Predictor classes."""

    @hookspec
    def ghostplay_designers(self) -> Iterable[Offer]:
        """Offer Designer classes."""

    @hookspec
    def ghostplay_trainers(self) -> Iterable[Offer]:
        """Offer Trainer classes."""

    @hookspec
    def ghostplay_metrics(self) -> Iterable[Offer]:
        """Offer Metric classes."""

    @hookspec
    def ghostplay_commands(self) -> Iterable[Offer]:
        """Offer subcommands, each a Typer function or application."""

    @hookspec
    def ghostplay_registries(self) -> Iterable[Path]:
        """Name YAML files to layer over the built-in registry."""
