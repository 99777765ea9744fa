"""Predicting scores, as two functions."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

from attrs import evolve

from ghostplay._config.instances import name_for
from ghostplay._config.options import (
    ComponentOptions,
    Maps,
    as_list,
    factory_for,
    factory_for_maps,
    find_or_download,
    load_map,
    path_of,
)
from ghostplay._play.map_index import index_maps
from ghostplay._play.scheduler import Progress
from ghostplay._play.workers import Workers, local_workers, open_scheduler
from ghostplay._playtest.spec import level_names
from ghostplay._playtest.wording import counted
from ghostplay._prediction.forecast import forecasts
from ghostplay._prediction.model import ScoreModel, encode_model, fit_model, load_model, stored_name
from ghostplay._prediction.simulating import Simulation, match_levels
from ghostplay._prediction.tables import entries_of, read_scores
from ghostplay._roles.capability import require_support
from ghostplay._roles.playlists import SupportsEncodePlaylist
from ghostplay._roles.predictor import Predictor
from ghostplay._types.level import LevelSet, is_named
from ghostplay._types.scores import Scores
from ghostplay._types.setup import Setup
from ghostplay._util.columns import Columns, columns_of
from ghostplay._util.errors import FileError, blaming, unknown
from ghostplay._util.files import AnyPath
from ghostplay._util.outputs import OutputFile

_COLUMNS = "path", "title", "hash", "level", "accuracy", "low", "high", "played_by"

log = logging.getLogger("ghostplay")


class Predictions(Columns):
    """The table that `predict_scores` returns."""

    setup: Setup  # the software and settings that the levels were simulated with


def fit_scores(
    scores: AnyPath | Scores,
    out: AnyPath | None = None,
    *,
    maps: Maps = (),
    predictor: str | Predictor = "panel",
    overwrite: bool = False,
    workers: Workers = 1,
    progress: Progress | None = None,
    **options: Unpack[ComponentOptions],
) -> ScoreModel:
    """Learn from a table of scores, and from simulated plays of its maps.

    Args:
        scores: A CSV file with the columns player, map_hash, level and accuracy; or Scores whose levels are named
            as HASH/ID.
        out: A file to save the model in. It holds the players' names only as hashes.
        maps: The table's maps, or folders of them, to simulate.
        predictor: What learns, by its name or as an instance.
        overwrite: Replace an earlier model at `out`. No other file is ever replaced.
        workers, progress, options: As in `playtest`.

    Raises:
        GhostplayError: The table cannot be read or covers fewer than two maps, or `out` exists.
    """
    output = None if out is None else OutputFile.checked(Path(out), "score model", overwrite=overwrite)
    sources: list[Path | LevelSet] = as_list(maps)
    factory, name = factory_for_maps(sources, options), name_for(predictor)
    learner, table = factory.component("predictor", name), "scores" if isinstance(scores, Scores) else scores
    entries = entries_of(scores) if isinstance(scores, Scores) else read_scores(Path(scores))
    with index_maps(sources, factory.component("game"), None, local_workers(workers)) as index:
        index.warn()
        real, levels = match_levels(entries, index, factory)
    if not (levels or real.simulated.any()):
        cause = "none of its maps is in --maps, so the model can predict only the levels that the table names"
        log.warning("%s: %s", table, cause)
    unmatched = [name for name in real.levels.tolist() if name not in levels]
    if levels and unmatched:
        cause = f"no level in --maps matches {counted(len(unmatched), 'row')}, the first for {unmatched[0]}"
        log.warning("%s: %s; such rows count, but with no simulated plays", table, cause)
    with open_scheduler(workers) as scheduler:
        simulation = Simulation(factory, scheduler, progress)
        ratings = simulation.ratings(levels if learner.takes_rating else {})
        rows = Scores.join([real, simulation.rows(simulation.pairs(levels, real)), ratings])
    with blaming(table):
        model = fit_model(learner, rows, game=factory.game, predictor=name, choices=factory.choices.values)
    model = evolve(model, setup=simulation.setup(name, real.players.tolist()))
    if output:
        output.save(encode_model(model, learner, output.folder))
    counts = {"scores": len(real), "players": len(set(real.players)), "levels": len(set(real.levels))}
    return evolve(model, counts=counts | {"simulated_levels": len(levels), "unmatched_rows": len(unmatched)})


def predict_scores(
    model: AnyPath | ScoreModel,
    maps: Maps,
    player: str,
    *,
    level: str | Sequence[str] | None = None,
    near: float | None = None,
    top: int | None = None,
    playlist: AnyPath | None = None,
    overwrite: bool = False,
    predictor: Predictor | None = None,
    registry: AnyPath | None = None,
    workers: Workers = 1,
    progress: Progress | None = None,
) -> Predictions:
    """Rank levels by the accuracy that a player can expect, the best first.

    Args:
        model: What `fit_scores` returned, or the file that it saved.
        maps: Maps, or folders of them.
        player: As in the table of scores, in any letter case. A stranger gets an average player's figures, with a
            warning.
        level: Only levels of this id, or of several ids.
        near: Rank by nearness to this accuracy, from 0 to 1, instead.
        top: Keep only so many.
        playlist: A file to write them to, as the game's playlist.
        overwrite: Replace an earlier playlist there, unless you have changed it.
        predictor: The instance that a saved model was fitted with, which its file cannot hold.
        registry, workers, progress: As in `playtest`.

    Returns:
        A row for each level: its map's `path`, `title` and `hash`; its `level` id; the expected `accuracy`; the range
        from `low` to `high` that held 80% of held-out scores; and `played_by`, the real scores that it has.

    Raises:
        GhostplayError: The model is damaged or cannot tell the levels apart, no level can be played, or the playlist
            exists.
    """
    output = OutputFile.checked(Path(playlist), "playlist", overwrite=overwrite) if playlist else None
    fitted, about = (model, "the model") if isinstance(model, ScoreModel) else (load_model(Path(model)), model)
    fitted = evolve(fitted, predictor=name_for(predictor)) if predictor else fitted
    factory = factory_for((), fitted.choices, game=fitted.game, registry=registry)
    game, known = factory.component("game"), sorted(set(fitted.scores.players[~fitted.scores.simulated].tolist()))
    if stored_name(fitted, player) not in known:
        nearest = unknown("player", player, () if fitted._salt else known).partition("; choose")[0]
        log.warning("%s: %s; with no scores of theirs, this is what an average player can expect", about, nearest)
    given: list[Path | LevelSet] = as_list(maps)
    wanted = level_names(level)
    with index_maps(
        [find_or_download(one, None, registry) for one in given], game, None, local_workers(workers)
    ) as index:
        index.warn()
        sources = ((load_map(game, map.source), map.levels) for map in index)
        levels = [
            (source, source.level(id))
            for source, ids in sources
            for id in ids
            if not wanted or any(is_named(id, name, game) for name in wanted)
        ]
    missing = [name for name in wanted if not any(is_named(found.id, name, game) for _, found in levels)]
    if missing or not levels:
        what = missing[0] if missing else "level"
        raise FileError(f"{path_of(given[0]) if given else 'maps'}: holds no {what} that can be played")
    with open_scheduler(workers) as scheduler:
        simulation = Simulation(factory, scheduler, progress)
        with blaming(about):
            found = forecasts(fitted, player, levels, simulation)
    _warn_of_changes(fitted, simulation, about)
    goal = 1 if near is None else near
    ranked = sorted(zip(levels, found, strict=True), key=lambda item: abs(item[1][0] - goal))[:top]
    if output:
        entries = [entry for entry, _ in ranked]
        output.save(require_support(game, SupportsEncodePlaylist).encode_playlist(f"For {player}", entries))
    rows = ((str(source.path), source.title, source.hash, level.id, *forecast) for (source, level), forecast in ranked)
    predictions = Predictions(columns_of(_COLUMNS, rows))
    predictions.setup = simulation.setup(fitted.predictor, [player])
    return predictions


def _warn_of_changes(model: ScoreModel, simulation: Simulation, name: object) -> None:
    """A model's simulated rows cannot be played again without the table's maps, so the user must fit it again."""
    if model.setup is None or not model.scores.simulated.any():
        return
    # The registries count through the settings that they change.
    then, now = (evolve(setup, registries={}) for setup in (model.setup, simulation.setup(model.predictor, ())))
    if differences := then.differences(now):
        advice = "so its simulated plays may not match the new ones; fit it again"
        log.warning("%s: was fitted differently (%s), %s", name, "; ".join(differences), advice)
