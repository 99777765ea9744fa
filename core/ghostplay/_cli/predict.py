"""`ghostplay predict`."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from ghostplay._apps.prediction.forecast import Forecast, forecasts
from ghostplay._apps.prediction.model import COVERAGE, fit_model, load_model, save_model
from ghostplay._apps.prediction.simulating import Simulation, named
from ghostplay._apps.prediction.tables import read_scores
from ghostplay._base.errors import GhostplayError, unknown
from ghostplay._base.files import check_writable, write_atomically
from ghostplay._cli import flags
from ghostplay._cli.terminal import new_app, note, plain, print_json, progress_bar, show, table, warn
from ghostplay._config.options import factory_for, find_or_download
from ghostplay._config.structure import unstructure
from ghostplay._model.level import is_named
from ghostplay._model.scores import Scores
from ghostplay._playtest.wording import counted
from ghostplay._running.map_index import index_maps, sample_of
from ghostplay._running.pool import usable_cores

Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the file that would be written.")]

predict = new_app(help="Predict a player's accuracy on maps that nobody has played.")


@predict.command()
def fit(
    scores: Annotated[Path, typer.Argument(metavar="TABLE", help="A CSV file: player, map_hash, level, accuracy.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to save the model.")],
    maps: Annotated[list[Path] | None, typer.Option(metavar="DIR", help="The table's maps, to simulate.")] = None,
    predictor: Annotated[str, typer.Option(metavar="NAME", help="What learns.")] = "fm",
    overwrite: Overwrite = False,
    as_json: flags.Json = False,
    preset: flags.Preset = None,
    settings: flags.Settings = None,
    game: flags.Game = None,
    registry: flags.Registry = None,
    workers: flags.Workers = None,
) -> None:
    """Learn from a table of scores, and from simulated plays of its maps."""
    _check_free(out, overwrite)
    choices: dict[str, Any] = {"settings": flags.parse_settings(settings)}
    factory = factory_for(sample_of(maps or ()), choices, game=game, registry=registry, preset=preset)
    learner, entries = factory.predictor(predictor), read_scores(scores)
    with index_maps(maps or (), factory.component("game"), None, workers or usable_cores()) as index:
        index.warn()
        real, levels = named(entries, index, factory)
    if not (levels or real.simulated.any()):
        warn(scores, ["none of its maps is in --maps, so the model cannot learn how simulated and real scores relate"])
    with progress_bar(scores.name) as progress:
        simulation = Simulation(factory, flags.executor_of(flags.Executors.LOCAL, None, workers), progress)
        rows = Scores.join([real, simulation.rows(simulation.pairs(levels, real))])
    try:
        model = fit_model(
            learner, rows, game=factory.game, predictor=predictor, choices=unstructure(factory.choices.values)
        )
    except GhostplayError as error:
        raise GhostplayError(f"{scores}: {error}") from error
    save_model(out, model)
    counts = {"scores": len(real), "players": len(set(real.players)), "levels": len(set(real.levels))}
    if as_json:
        print_json({"path": str(out), **counts, "simulated_levels": len(levels), "squared_error": model.squared_error})
    else:
        learned = ", ".join(counted(number, name[:-1]) for name, number in counts.items())
        show(
            plain(f"{out}: {learned}; {len(levels)} of the levels were simulated.", "bold"),
            plain(f"On maps held out in turn, its root mean squared error is {model.squared_error**0.5:.1%}."),
        )


@predict.command("maps")
def on_maps(
    model_path: Annotated[Path, typer.Argument(metavar="MODEL", help="What `predict fit` saved.")],
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="A map, or a folder of maps.")],
    player: Annotated[str, typer.Option(metavar="NAME", help="As in the table of scores.")],
    level: flags.Level = None,
    near: Annotated[
        float | None, typer.Option(metavar="0..1", min=0, max=1, help="Rank by nearness to this. [default: best first]")
    ] = None,
    top: Annotated[int | None, typer.Option(metavar="N", min=1, help="Keep only the first levels.")] = None,
    playlist: Annotated[Path | None, typer.Option(metavar="FILE", help="Write them as the game's playlist.")] = None,
    overwrite: Overwrite = False,
    as_json: flags.Json = False,
    registry: flags.Registry = None,
    workers: flags.Workers = None,
) -> None:
    """Rank levels by the accuracy that a player can expect."""
    _check_free(playlist, overwrite)
    model = load_model(model_path)
    factory = factory_for((), model.choices, game=model.game, registry=registry)
    game, known = factory.component("game"), sorted(set(model.scores.players[~model.scores.simulated].tolist()))
    if player not in known:
        nearest = unknown("player", player, known).partition("; choose")[0]
        warn(model_path, [f"{nearest}; with no scores of theirs, this is what an average player can expect"])
    with index_maps(
        [find_or_download(path, None, registry) for path in paths], game, None, workers or usable_cores()
    ) as index:
        index.warn()
        sources = ((game.read(map.path), map.levels) for map in index)
        levels = [
            (source, source.level(id)) for source, ids in sources for id in ids if not level or is_named(id, level)
        ]
    if not levels:
        raise GhostplayError(f"{paths[0]}: holds no {level or 'level'} that can be played")
    with progress_bar(player) as progress:
        simulation = Simulation(factory, flags.executor_of(flags.Executors.LOCAL, None, workers), progress)
        found = forecasts(model, player, levels, simulation)
    ranked = list(
        itertools.islice(sorted(found, key=lambda one: abs(one.accuracy - (1 if near is None else near))), top)
    )
    if playlist:
        write_atomically(playlist, game.encode_playlist(f"For {player}", [(one.source, one.level) for one in ranked]))
        note(f"The playlist is {playlist}")
    _print(ranked) if as_json else _show(ranked, player)


def _check_free(path: Path | None, overwrite: bool) -> None:
    if path and path.exists() and not overwrite:
        raise GhostplayError(f"{path}: exists already; choose another file, or give --overwrite")
    if path:
        check_writable(path.parent)


def _print(ranked: Sequence[Forecast]) -> None:
    for one in ranked:
        about = {
            "path": str(one.source.path),
            "title": one.source.title,
            "hash": one.source.hash,
            "level": one.level.id,
        }
        print_json(about | {name: getattr(one, name) for name in ("accuracy", "low", "high", "played_by")})


def _show(ranked: Sequence[Forecast], player: str) -> None:
    rows = (
        [one.source.title, one.level.id, f"{one.accuracy:.1%}", f"{one.low:.0%} to {one.high:.0%}"] for one in ranked
    )
    show(
        plain(f"What {player} can expect", "bold"),
        table(["Map", "Level", "Accuracy", "Range"], rows, numbers=slice(2, None)),
        plain(f"On held-out maps, {COVERAGE:.0%} of the table's scores fell in such a range.", "dim"),
    )
