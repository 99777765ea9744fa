"""Choosing the game that a file belongs to."""

import itertools
import logging
from collections.abc import Callable, Iterable
from pathlib import Path

from ghostplay._errors import GhostplayError
from ghostplay._plugins.offers import find, offers
from ghostplay._registry.compose import Composer
from ghostplay._registry.document import Document
from ghostplay._roles import Game

_SAMPLE = 32

log = logging.getLogger("ghostplay")


def game_for_levels(path: Path, registry: Document, named: str | None) -> str:
    return _surest(path, registry, named, "a level", lambda game: game.recognise(path))


def game_for_replay(path: Path, registry: Document, named: str | None) -> str:
    return _surest(path, registry, named, "a replay", lambda game: game.recognise_replay(path))


def game_for_most(paths: Iterable[Path], registry: Document, named: str | None, *, is_replay: bool) -> str:
    """The game that is surest of the first few paths; with no clue, the first in the registry that could read them."""
    if named is not None:
        return find("game", named).name
    games = configured_games(registry, Document())
    games = {name: game for name, game in games.items() if game.replay_suffix or not is_replay}
    sample = [path for path in itertools.islice(paths, _SAMPLE) if path.exists()]
    sureness = {
        name: sum(map(game.recognise_replay if is_replay else game.recognise, sample)) for name, game in games.items()
    }
    if not games:
        raise GhostplayError("no game here reads replays" if is_replay else "no game is installed")
    listed = [name for name in registry.at("games").values if name in games]
    return max([*listed, *games], key=sureness.__getitem__)


def configured_games(registry: Document, choices: Document) -> dict[str, Game]:
    """One that cannot be loaded is left out, unless all are."""
    games, faults = {}, []
    for offer in offers("game"):
        try:
            games[offer.name] = Composer(registry, offer.name, choices).component("game")
        except GhostplayError as fault:
            faults.append(fault)
    if faults and not games:
        raise faults[0]
    for skipped in faults:
        log.warning("%s", skipped)
    return games


def _surest(path: Path, registry: Document, named: str | None, noun: str, ask: Callable[[Game], float]) -> str:
    try:
        path.stat()
    except OSError as error:
        cause = "no such file or folder" if isinstance(error, FileNotFoundError) else error.strerror
        raise GhostplayError(f"{path}: {cause}") from None
    if named is not None:
        return find("game", named).name
    sureness, faults = {}, []
    for offer in offers("game"):
        try:
            sureness[offer.name] = ask(Composer(registry, offer.name, Document()).component("game"))
        except GhostplayError as fault:
            faults.append(fault)
    if not any(sureness.values()):
        raise faults[0] if faults else GhostplayError(f"{path}: is not {noun} of any game here ({', '.join(sureness)})")
    for skipped in faults:
        log.warning("%s", skipped)
    return max(sureness, key=sureness.__getitem__)
