"""`ghostplay clone`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from ghostplay._cli import flags
from ghostplay._cli.terminal import plain, print_json, show, warn
from ghostplay._cloning.likeness import as_example, likeness_of
from ghostplay._cloning.profile import folder_for, save_profile
from ghostplay._dataset.shelf import shelved
from ghostplay._errors import GhostplayError
from ghostplay._files import files_in
from ghostplay._model.result import Provenance, Replay
from ghostplay._registry.compose import Composer
from ghostplay._registry.layers import profiles_beside
from ghostplay._registry.options import composer_for_any
from ghostplay._wording import counted


def clone(
    paths: Annotated[
        list[Path], typer.Argument(metavar="REPLAY...", help="One person's replays, or a folder of them.")
    ],
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="What to give --player from now on.")],
    maps: flags.Maps = None,
    download: flags.Download = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier clone of that name.")] = False,
    as_json: flags.Json = False,
    settings: flags.Settings = None,
    game: flags.Game = None,
    registry: flags.Registry = None,
) -> None:
    """Save a player who plays like the person in some replays."""
    choices = {"settings": flags.parse_settings(settings)}
    composer = composer_for_any(files_in(paths), choices, game=game, registry=registry, is_replay=True)
    folder = folder_for(name, profiles_beside(registry), composer, overwrite=overwrite)
    plays = list(_plays(paths, maps or (), download, composer))
    if not plays:
        raise GhostplayError(f"{paths[0]}: holds no replay of {composer.game}")
    if len(people := {provenance.player for provenance, _ in plays} - {""}) > 1:
        warn(paths[0], [f"these replays are by {len(people)} people; the clone is a blend of them"])
    likeness = likeness_of([replay for _, replay in plays], composer.ladder)
    save_profile(folder, name, plays, likeness, composer)
    if as_json:
        shares = {"share": likeness.share, "cloned_share": likeness.cloned_share}
        about = {"name": name, "path": str(folder), "replays": len(plays), "like": likeness.like}
        print_json(about | shares | {"settings": dict(likeness.settings)})
    else:
        show(
            plain(f"{name} is cloned from {counted(len(plays), 'replay')}, and saved in {folder}.", "bold"),
            plain(f"They earn {likeness.share:.1%} of the points there, and the clone {likeness.cloned_share:.1%}."),
            plain(f"Give `ghostplay playtest` the flag --player {name} to have the clone play.", "dim"),
        )


def _plays(
    paths: Sequence[Path], maps: Sequence[Path], download: bool, composer: Composer
) -> Iterator[tuple[Provenance, Replay]]:
    game, simulator = composer.component("game"), composer.component("simulator")
    with shelved(maps, game, None, 1) as shelf:
        shelf.warn()
        for path in (file for file in files_in(paths) if file in paths or game.recognise_replay(file)):
            provenance = game.describe_replay(path)
            if provenance.irregular:
                warn(path, [f"{provenance.irregular}, so the clone may be off"])
            map = shelf.find(provenance.map_hash) or (game.download(provenance.map_hash) if download else None)
            yield provenance, as_example(game.read_replay(path, game.read(map) if map else None), simulator, path)
