"""Running the checks on a component, or on all that a plugin offers."""

import traceback
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from attrs import frozen

from ghostplay._conformance import games, players, predictors, simulators
from ghostplay._conformance.bench import Bench, UnmetError
from ghostplay._errors import GhostplayError, unknown
from ghostplay._plugins.discovery import plugin_manager
from ghostplay._plugins.offers import offers
from ghostplay._registry.compose import Composer
from ghostplay._registry.document import Document
from ghostplay._registry.games import configured_games, game_for_levels

CHECKS: dict[str, Iterable[Callable[[Any], None]]] = {
    "game": games.CHECKS,
    "simulator": simulators.CHECKS,
    **players.CHECKS,
    "predictor": predictors.CHECKS,
}


@frozen(kw_only=True)
class Verdict:
    role: str
    name: str
    game: str | None
    check: str
    outcome: str = "passed"  # or "failed", or "skipped"
    message: str = ""

    def __str__(self) -> str:
        return f"{self.role} {self.name}{f' on {self.game}' if self.game else ''}: {self.check}: {self.message}"


def plugin_verdicts(plugin: str, registry: Document, path: Path | None) -> Iterator[Verdict]:
    """What serves every game is tried on each, and may decline all but one."""
    names = [name for name, _ in plugin_manager().list_name_plugin()]
    if plugin not in names:
        raise GhostplayError(f"{unknown('plugin', plugin, names)}; a plugin must be installed first")
    examples = examples_in(registry, path)
    for role in CHECKS:
        for offer in offers(role, plugin):
            own = offer.name if role == "game" else offer.game
            if own and own not in examples:
                raise GhostplayError(f"the game {own} has no example; set Game.example, or give one of its maps")
            verdicts = [
                verdict
                for game in ([own] if own else list(examples)[: 1 if role == "predictor" else None])
                for composer in [
                    Composer(registry, game, Document() if role == "game" else Document({role: offer.name}))
                ]
                for verdict in verdicts_on(role, offer.name, None, composer, examples[game])
            ]
            yield from verdicts
            if all(verdict.outcome == "skipped" for verdict in verdicts):
                about = {"check": "plays", "outcome": "failed", "message": "it must play at least one game"}
                yield Verdict(role=role, name=offer.name, game=None, **about)


def examples_in(registry: Document, path: Path | None) -> dict[str, Path]:
    if path is not None:
        return {game_for_levels(path, registry, None): path}
    found = configured_games(registry, Document())
    names = dict.fromkeys([*registry.at("games").values, *found])
    return {name: example for name in names if name in found and (example := found[name].example)}


def verdicts_on(role: str, name: str, component: object, composer: Composer, path: Path) -> Iterator[Verdict]:
    """With no component, the composer's is taken."""
    about: dict[str, Any] = {"role": role, "name": name, "game": None if role == "predictor" else composer.game}
    try:
        subject = _subject(role, name, component, composer, path)
    except GhostplayError as error:
        yield Verdict(**about, check="loads", outcome="failed", message=str(error))
        return
    if role == "generator" and (reason := _declines(subject)):
        yield Verdict(**about, check="plays", outcome="skipped", message=reason)
        return
    for check in CHECKS[role]:
        fault = _fault_in(check, subject)
        yield Verdict(
            **about, check=check.__name__.replace("_", " "), outcome="failed" if fault else "passed", message=fault
        )


def _subject(role: str, name: str, component: object, composer: Composer, path: Path) -> Any:
    if role == "predictor":
        return component or Composer(composer.registry, composer.game, Document()).predictor(name)
    player = composer.usual.recipe.players[0]
    return Bench(role, component or getattr(composer.rig(player), role), composer.usual.rig(player), path)


def _declines(bench: Bench) -> str:
    """A learned generator may have no weights for a game, and says so itself."""
    try:
        bench.component.propose(players.turn_at(bench, bench.start()))
    except GhostplayError as error:
        return str(error)
    except Exception:  # the checks will say what and where
        return ""
    return ""


def _fault_in(check: Callable[[Any], None], subject: object) -> str:
    try:
        check(subject)
    except (UnmetError, GhostplayError) as error:
        return str(error)
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return f"mend {Path(frame.filename).name}, line {frame.lineno}, in {frame.name}: it raised {error!r}"
    return ""
