"""Running the checks on a component, or on all that a plugin offers."""

import traceback
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, cast

from attrs import frozen

from ghostplay._config.discovery import plugin_manager
from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.games import game_for, load_games
from ghostplay._config.offers import offers
from ghostplay._kit.conformance import designers, difficulty, games, metrics, players, predictors, simulators
from ghostplay._kit.conformance.fixture import CheckFailedError, Fixture
from ghostplay._play.assessment import assess
from ghostplay._play.contracts import check_goal_kinds
from ghostplay._roles.designer import Designer
from ghostplay._roles.metric import Metric
from ghostplay._util.errors import ConfigError, GhostplayError, unknown

CHECKS: dict[str, Iterable[Callable[[Any], None]]] = {
    "game": games.CHECKS,
    "simulator": simulators.CHECKS,
    **players.CHECKS,
    "difficulty_model": difficulty.CHECKS,
    "predictor": predictors.CHECKS,
    "designer": designers.CHECKS,
    "metric": metrics.CHECKS,
}


@frozen(kw_only=True)
class CheckResult:
    role: str
    name: str
    game: str | None
    check: str
    outcome: str = "passed"  # or "failed", or "skipped"
    message: str = ""

    def __str__(self) -> str:
        return f"{self.role} {self.name}{f' on {self.game}' if self.game else ''}: {self.check}: {self.message}"


def check_offers(plugin: str, registry: Document, path: Path | None) -> Iterator[CheckResult]:
    """What serves every game is tried on each, and may decline all but one."""
    names = [name for name, _ in plugin_manager().list_name_plugin()]
    if plugin not in names:
        raise ConfigError(f"{unknown('plugin', plugin, names)}; a plugin must be installed first")
    examples = examples_in(registry, path)
    for role in CHECKS:
        for offer in offers(role, plugin):
            own = offer.name if role == "game" else offer.game
            if own and own not in examples:
                raise ConfigError(f"the game {own} has no example; set Game.example, or give one of its maps")
            choices = Document() if role in ("game", "metric") else Document({role: offer.name})
            results = [
                result
                for game in ([own] if own else list(examples)[: 1 if role == "predictor" else None])
                for factory in [ComponentFactory(registry, game, choices)]
                for result in check_component(role, offer.name, None, factory, examples[game])
            ]
            yield from results
            if all(result.outcome == "skipped" for result in results):
                about = {"check": "plays", "outcome": "failed", "message": "it must play at least one game"}
                yield CheckResult(role=role, name=offer.name, game=None, **about)


def examples_in(registry: Document, path: Path | None) -> dict[str, Path]:
    if path is not None:
        return {game_for(path, registry, None): path}
    found = load_games(registry, Document())
    names = dict.fromkeys([*registry.at("games").values, *found])
    return {name: example for name in names if name in found and (example := found[name].example)}


def check_component(
    role: str, name: str, component: object, factory: ComponentFactory, path: Path
) -> Iterator[CheckResult]:
    """With no component, the factory's is taken."""
    about: dict[str, Any] = {"role": role, "name": name, "game": None if role == "predictor" else factory.game}
    try:
        subject = _subject(role, name, component, factory, path)
    except GhostplayError as error:
        # A designer may have settings for some games only. One that serves none still fails, as a whole.
        yield CheckResult(
            **about, check="loads", outcome="skipped" if role == "designer" else "failed", message=str(error)
        )
        return
    if reason := _skip_reason(role, subject, factory.game):
        yield CheckResult(**about, check="plays", outcome="skipped", message=reason)
        return
    for check in CHECKS[role]:
        fault = _fault_in(check, subject)
        yield CheckResult(
            **about, check=check.__name__.replace("_", " "), outcome="failed" if fault else "passed", message=fault
        )


def _subject(role: str, name: str, component: object, factory: ComponentFactory, path: Path) -> Any:
    if role == "predictor":
        return component or factory.usual.component("predictor", name)
    if role == "designer":
        designer, difficulties = component or factory.component(role), factory.recipe.difficulties
        return designers.DesignFixture(
            cast("Designer", designer), factory.component("game"), next(iter(difficulties), "")
        )
    player = factory.usual.recipe.players[0]
    if role == "metric":
        agent = factory.agent(player)
        level = Fixture("game", agent.game, agent, path).level
        return metrics.MetricFixture(cast("Metric", component or factory.component(role, name)), agent, level)
    if role == "difficulty_model":
        return Fixture(role, component or factory.component(role), factory.usual.agent(player), path)
    return Fixture(role, component or getattr(factory.agent(player), role), factory.usual.agent(player), path)


def _skip_reason(role: str, subject: Any, game: str) -> str:
    """Say why a component is not checked on a game, if so."""
    if role == "difficulty_model":
        if not subject.component.knows(game):
            return "it does not know this game"
        return "" if len(assess(subject.agent, subject.level).strikes) else "the level has no fixed strikes"
    try:
        if role == "generator":
            check_goal_kinds(subject.component, subject.usual.game)
            subject.component.propose(players.turn_at(subject, subject.start()))
        elif role == "designer":
            if not subject.difficulty:
                return "the game names no difficulties to generate"
            subject.fill()
    except GhostplayError as error:  # such as a learned component that has no weights for this game
        return str(error)
    except Exception:  # the checks will say what and where
        pass
    return ""


def _fault_in(check: Callable[[Any], None], subject: object) -> str:
    try:
        check(subject)
    except (CheckFailedError, GhostplayError) as error:
        return str(error)
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return f"mend {Path(frame.filename).name}, line {frame.lineno}, in {frame.name}: it raised {error!r}"
    return ""
