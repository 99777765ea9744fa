"""Choosing the game that a file belongs to."""

import itertools
import logging
from collections.abc import Iterable
from pathlib import Path

from ghostplay._base.errors import GhostplayError
from ghostplay._config.document import Document
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.offers import find, offers
from ghostplay._model.roles import Game

_SAMPLE = 32

log = logging.getLogger("ghostplay")


def game_for_most(paths: Iterable[Path], registry: Document, named: str | None, *, is_replay: bool) -> str:
    """The game that is surest of the first few paths; with no clue, the first in the registry that could read them."""
    if named is not None:
        return find("game", named).name
    games = load_games(registry, Document())
    games = {name: game for name, game in games.items() if game.replay_suffix or not is_replay}
    sample = [path for path in itertools.islice(paths, _SAMPLE) if path.exists()]
    sureness = {
        name: sum(map(game.recognise_replay if is_replay else game.recognise, sample)) for name, game in games.items()
    }
    if not games:
        raise GhostplayError("no game here reads replays" if is_replay else "no game is installed")
    listed = [name for name in registry.at("games").values if name in games]
    return max([*listed, *games], key=sureness.__getitem__)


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


def game_for(path: Path, registry: Document, named: str | None = None, *, is_replay: bool = False) -> str:
    """The game that is surest of a map, or of a replay."""
    try:
        path.stat()
    except OSError as error:
        cause = "no such file or folder" if isinstance(error, FileNotFoundError) else error.strerror
        raise GhostplayError(f"{path}: {cause}") from None
    if named is not None:
        return find("game", named).name
    games, faults = _try_games(registry, Document())
    sureness = {name: (one.recognise_replay if is_replay else one.recognise)(path) for name, one in games.items()}
    if not any(sureness.values()):
        noun = "a replay" if is_replay else "a level"
        raise faults[0] if faults else GhostplayError(f"{path}: is not {noun} of any game here ({', '.join(sureness)})")
    for skipped in faults:
        log.warning("%s", skipped)
    return max(sureness, key=sureness.__getitem__)
