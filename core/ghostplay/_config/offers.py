"""Asking the plugins what they offer, and importing it."""

import logging
import pkgutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ghostplay._config.discovery import own_packages, plugin_manager
from ghostplay._config.hooks import Offer
from ghostplay._roles.designer import Designer
from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._roles.game import Game
from ghostplay._roles.generator import Generator
from ghostplay._roles.metric import Metric
from ghostplay._roles.predictor import Predictor
from ghostplay._roles.selector import Selector
from ghostplay._roles.simulator import Simulator
from ghostplay._roles.tracker import Tracker
from ghostplay._roles.trainer import Trainer
from ghostplay._util.errors import GhostplayError, unknown
from ghostplay._util.packages import remember_files, top_level

ROLES: dict[str, type] = {
    "game": Game,
    "simulator": Simulator,
    "generator": Generator,
    "selector": Selector,
    "tracker": Tracker,
    "difficulty_model": DifficultyModel,
    "predictor": Predictor,
    "designer": Designer,
    "trainer": Trainer,
    "metric": Metric,
}

log = logging.getLogger("ghostplay")


def answers(hook: str, kind: type, plugin: str | None = None) -> Iterator[Any]:
    """Call one plugin at a time, so that one that fails costs only its own answers."""
    for implementation in getattr(plugin_manager().hook, hook).get_hookimpls():
        if plugin not in (None, implementation.plugin_name):
            continue
        try:
            items = list(implementation.function() or ())  # type: ignore[call-overload,unused-ignore]
            if not all(isinstance(item, kind) for item in items):
                raise TypeError(f"it must return a list of {kind.__name__}")
        except Exception as error:
            log.warning("%s of plugin %r was skipped: %s", hook, implementation.plugin_name, error)
        else:
            yield from items


def registry_fragments() -> Iterator[tuple[str, Path]]:
    """Yield each registry file that a plugin brings, after the name of that plugin's package."""
    for implementation in plugin_manager().hook.ghostplay_registries.get_hookimpls():
        package = top_level(implementation.function.__module__)
        yield from ((package, path) for path in answers("ghostplay_registries", Path, implementation.plugin_name))


def offers(role: str, plugin: str | None = None) -> list[Offer]:
    """All that is offered for a role, or for "command"; by one plugin, or by any."""
    return list(answers(f"ghostplay_{role}s", Offer, plugin))


def find(role: str, name: str, game: str | None = None) -> Offer:
    """The offer of that name that serves the game."""
    serving = [offer for offer in offers(role) if offer.game in (None, game)]
    targets = {offer.target: offer for offer in serving if offer.name == name}
    if not targets:
        raise GhostplayError(unknown(role, name, (offer.name for offer in serving)))
    if len(targets) > 1:
        raise GhostplayError(f"two plugins offer the {role} {name!r}: {' and '.join(sorted(targets))}")
    return targets.popitem()[1]


def offered_names(role: str, cls: type, game: str | None = None) -> list[str]:
    """Return the names under which a class and its bases are offered, the most general first."""
    names = {offer.target: offer.name for offer in offers(role) if offer.game in (None, game)}
    targets = (f"{base.__module__}:{base.__qualname__}" for base in reversed(cls.__mro__))
    return [names[target] for target in targets if target in names]


def load(role: str, offer: Offer) -> Any:
    """Import what an offer refers to."""
    try:
        target = pkgutil.resolve_name(offer.target)
    except Exception as error:
        if offer.extra and isinstance(error, ModuleNotFoundError):
            advice = f'it needs {error.name}: pip install "{offer.extra}"'
        else:
            advice = f"{type(error).__name__}: {error}"
        raise GhostplayError(f"the {role} {offer.name!r} cannot be loaded: {advice}") from error
    if top_level(offer.target) not in own_packages():
        remember_files(top_level(offer.target))
    if role in ROLES and not (isinstance(target, type) and issubclass(target, ROLES[role])):
        raise GhostplayError(
            f"the {role} {offer.name!r} ({offer.target}) must subclass ghostplay.{ROLES[role].__name__}"
        )
    return target
