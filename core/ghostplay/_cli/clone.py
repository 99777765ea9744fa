"""`ghostplay clone`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from ghostplay._apps.cloning.fitting import fit_clone, to_example
from ghostplay._apps.cloning.profile import folder_for, save_profile
from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import files_in
from ghostplay._cli import flags
from ghostplay._cli.terminal import plain, print_json, show, warn
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.options import factory_for
from ghostplay._config.registry import profiles_beside
from ghostplay._model.result import Provenance, Replay
from ghostplay._playtest.wording import counted
from ghostplay._running.local import Local
from ghostplay._running.map_index import index_maps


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
    factory = factory_for(files_in(paths), choices, game=game, registry=registry, is_replay=True)
    folder = folder_for(name, profiles_beside(registry), factory, overwrite=overwrite)
    plays = list(_plays(paths, maps or (), download, factory))
    if not plays:
        raise GhostplayError(f"{paths[0]}: holds no replay of {factory.game}")
    if len(people := {provenance.player for provenance, _ in plays} - {""}) > 1:
        warn(paths[0], [f"these replays are by {len(people)} people; the clone is a blend of them"])
    fit = fit_clone([replay for _, replay in plays], factory.agents, Local())
    save_profile(folder, name, plays, fit, factory)
    if as_json:
        shares = {"share": fit.share, "cloned_share": fit.cloned_share}
        about = {"name": name, "path": str(folder), "replays": len(plays), "like": fit.like}
        print_json(about | shares | {"settings": dict(fit.settings)})
    else:
        show(
            plain(f"{name} is cloned from {counted(len(plays), 'replay')}, and saved in {folder}.", "bold"),
            plain(f"They earn {fit.share:.1%} of the points there, and the clone {fit.cloned_share:.1%}."),
            plain(f"Give `ghostplay playtest` the flag --player {name} to have the clone play.", "dim"),
        )


def _plays(
    paths: Sequence[Path], maps: Sequence[Path], download: bool, factory: ComponentFactory
) -> Iterator[tuple[Provenance, Replay]]:
    game, simulator = factory.component("game"), factory.component("simulator")
    with index_maps(maps, game, None, 1) as index:
        index.warn()
        for path in (file for file in files_in(paths) if file in paths or game.recognise_replay(file)):
            provenance = game.describe_replay(path)
            if provenance.irregular:
                warn(path, [f"{provenance.irregular}, so the clone may be off"])
            map = index.find(provenance.map_hash) or (game.download(provenance.map_hash) if download else None)
            yield provenance, to_example(game.read_replay(path, game.read(map) if map else None), simulator, path)
