"""Choosing the game that a file belongs to."""

import itertools
import logging
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.instances import Instance
from ghostplay._config.offers import load, offered_names, offers
from ghostplay._config.references import ReferencedGame, find_or_import, is_reference
from ghostplay._roles.game import Game
from ghostplay._roles.replays import SupportsReadReplay
from ghostplay._types.level import Level
from ghostplay._util.errors import GhostplayError

_SAMPLE = 32
_SURE, _CLOSE = 0.5, 0.02  # two games that are both sure of a file, and this close, leave it in doubt

log = logging.getLogger("ghostplay")


def game_for_most(
    clues: Iterable[Path | Level], registry: Document, named: str | Game | None, *, is_replay: bool
) -> str:
    """The game that is surest of the first few files or levels; with no clue, the first that could read them."""
    if named is not None:
        return _name_of(named)
    first = list(itertools.islice(clues, _SAMPLE))
    levels, sample = [one for one in first if isinstance(one, Level)], [one for one in first if isinstance(one, Path)]
    if levels and len(own := _games_from(type(levels[0]))) == 1:
        return own[0]
    sample = [path for path in sample if path.exists()]
    if levels and not sample:
        raise GhostplayError(f"{levels[0].id}: its game cannot be told; give `game`")
    recognisers = _recognisers(load_games(registry, Document()), is_replay)
    if not recognisers:
        raise GhostplayError("no game here reads replays" if is_replay else "no game is installed")
    listed = dict.fromkeys([*(name for name in registry.at("games").values if name in recognisers), *recognisers])
    votes = dict.fromkeys(listed, 0.0)
    for path in sample:
        sureness = {name: recognisers[name](path) for name in listed}
        surest = max(sureness, key=sureness.__getitem__)
        votes[surest] += sureness[surest]
    return max(votes, key=votes.__getitem__)


def _recognisers(games: Mapping[str, Game], is_replay: bool) -> dict[str, Callable[[Path], float]]:
    """Return each game's method that recognises a map, or a replay if the game reads those."""
    if is_replay:
        return {name: game.recognise_replay for name, game in games.items() if isinstance(game, SupportsReadReplay)}
    return {name: game.recognise for name, game in games.items()}


def _games_from(cls: type) -> list[str]:
    """The games that come from the same package as a class."""
    package = cls.__module__.partition(".")[0]
    return [offer.name for offer in offers("game") if re.split("[.:]", offer.target)[0] == package]


def _name_of(game: str | Game) -> str:
    """Name a game. An instance or a `module:Class` has the name of the installed game that it is a subclass of."""
    if isinstance(game, Instance):
        return _name_of(game.in_role("game"))
    if not isinstance(game, str):
        names = offered_names("game", type(game))
        return Instance.of(game, names[-1] if names else None)
    offer = find_or_import("game", game)
    if not is_reference(game):
        return offer.name
    names = offered_names("game", load("game", offer))
    referenced = ReferencedGame(names[-1] if names else game)
    referenced.reference = game
    return referenced


def load_games(registry: Document, choices: Document) -> dict[str, Game]:
    """Every game by its name. One that cannot be loaded is left out, unless all are."""
    games, faults = _try_games(registry, choices)
    if faults and not games:
        raise faults[0]
    for skipped in faults:
        log.warning("%s", skipped)
    return games


def _try_games(registry: Document, choices: Document) -> tuple[dict[str, Game], list[GhostplayError]]:
    games, faults = {}, []
    for offer in offers("game"):
        try:
            games[offer.name] = ComponentFactory(registry, offer.name, choices).component("game")
        except GhostplayError as fault:
            faults.append(fault)
    return games, faults


def game_for(path: Path, registry: Document, named: str | Game | None = None, *, is_replay: bool = False) -> str:
    """The game that is surest of a map, or of a replay."""
    try:
        path.stat()
    except OSError as error:
        cause = "no such file or folder" if isinstance(error, FileNotFoundError) else error.strerror
        raise GhostplayError(f"{path}: {cause}") from None
    if named is not None:
        return _name_of(named)
    games, faults = _try_games(registry, Document())
    sureness = {name: recognise(path) for name, recognise in _recognisers(games, is_replay).items()}
    if not any(sureness.values()):
        noun = "a replay" if is_replay else "a level"
        raise faults[0] if faults else GhostplayError(f"{path}: is not {noun} of any game here ({', '.join(games)})")
    for skipped in faults:
        log.warning("%s", skipped)
    surest, *others = sorted(sureness, key=sureness.__getitem__, reverse=True)
    for other in (one for one in others[:1] if sureness[one] >= max(sureness[surest] - _CLOSE, _SURE)):
        log.warning("%s: is taken for %s, but could be %s; if so, give --game %s", path, surest, other, other)
    return surest
