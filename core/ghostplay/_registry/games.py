"""Choosing the game that a file belongs to."""

import logging
from collections.abc import Callable
from pathlib import Path

from ghostplay._errors import GhostplayError
from ghostplay._plugins.offers import find, offers
from ghostplay._registry.compose import Composer
from ghostplay._registry.document import Document
from ghostplay._roles import Game

log = logging.getLogger("ghostplay")


def game_for_levels(path: Path, registry: Document, named: str | None) -> str:
    return _surest(path, registry, named, "a level", lambda game: game.recognise(path))


def game_for_replay(path: Path, registry: Document, named: str | None) -> str:
    return _surest(path, registry, named, "a replay", lambda game: game.recognise_replay(path))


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
