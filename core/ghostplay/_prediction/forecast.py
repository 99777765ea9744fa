"""What one player can expect on some levels."""

import functools
from collections.abc import Sequence

import numpy as np

from ghostplay._prediction.model import ScoreModel, ranges_of, rename_players, stored_name
from ghostplay._prediction.simulating import RATER, Simulation, level_name
from ghostplay._types.level import Level, LevelSet
from ghostplay._types.scores import Scores
from ghostplay._util.arrays import Floats
from ghostplay._util.errors import FileError

_UNKNOWN_LEVEL = "(unknown)"  # every real level's name has a slash
_FEWEST_SIMULATED_LEVELS = 2  # to learn how real scores change with simulated ones
_SAME_FOR_ONE = 1e-7
_SAME_FOR_SEVERAL = 5e-4
_MOST_NAMED = 3
_FIT_WITH_MAPS = (
    "it has no scores of them, and was fitted with fewer than two of its table's levels; "
    "fit it again with `predict fit TABLE --maps FOLDER`, where FOLDER holds the table's maps"
)
_FIT_ANOTHER = (
    "its predictor {} gives them all the same accuracy; fit it again with `predict fit TABLE --predictor panel "
    "--maps FOLDER`, where FOLDER holds the table's maps, and they range from easy to hard"
)


def forecasts(
    model: ScoreModel, player: str, levels: Sequence[tuple[LevelSet, Level]], simulation: Simulation
) -> list[tuple[float, float, float, int]]:
    """Predict each level's accuracy, low and high, with its count of real rows.

    A new one is simulated, and the predictor learns again with those rows.

    Raises:
        GhostplayError: The model cannot tell the levels apart.
    """
    scores, real = model.scores, model.scores[~model.scores.simulated]
    names = np.array([level_name(source.hash, level.id) for source, level in levels])
    unplayed = [pair for pair, is_played in zip(levels, np.isin(names, real.levels), strict=True) if not is_played]
    if unplayed and len(set(scores.levels[scores.simulated])) < _FEWEST_SIMULATED_LEVELS:
        raise _cannot_tell_apart(unplayed, _FIT_WITH_MAPS)
    added = _new_rows(model, player, dict(zip(names.tolist(), (level for _, level in levels), strict=True)), simulation)
    predictor = simulation.factory.component("predictor", model.predictor)
    learned = predictor.fit(Scores.join([scores, added]), np.random.default_rng(0)) if len(added) else model.learned
    own_name = stored_name(model, player)
    asked = np.append(names, _UNKNOWN_LEVEL)
    try:
        answers = predictor.predict(learned, np.full(len(asked), own_name), asked)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        if len(added):
            raise
        raise FileError(f"the model's arrays are not those that {model.predictor} learns; fit it again") from error
    is_new = ~np.isin(asked, real.levels)
    if unplayed and _is_flat(answers[is_new]):
        raise _cannot_tell_apart(unplayed, _FIT_ANOTHER.format(model.predictor))
    if len(levels) > 1 and _is_flat(answers):
        raise _cannot_tell_apart(levels, _FIT_ANOTHER.format(model.predictor))
    expected = answers[:-1]
    ranges = ranges_of(model, expected, is_stranger=own_name not in real.players)
    counts = [int((real.levels == name).sum()) for name in names]
    return list(zip(expected.tolist(), ranges[:, 0].tolist(), ranges[:, 1].tolist(), counts, strict=True))


def _new_rows(model: ScoreModel, player: str, levels: dict[str, Level], simulation: Simulation) -> Scores:
    """Simulate the plays and the ratings that the model lacks, under the names that it stores."""
    simulated = model.scores[model.scores.simulated]
    done = {*zip(simulated.players.tolist(), simulated.levels.tolist(), strict=True)}
    count = len(levels)
    asked = Scores(players=[player] * count, levels=[*levels], accuracy=[0] * count, simulated=[False] * count)
    rename = functools.cache(functools.partial(stored_name, model))
    pairs = [
        (who, name, level) for who, name, level in simulation.pairs(levels, asked) if (rename(who), name) not in done
    ]
    added = rename_players(simulation.rows(pairs), rename)
    if RATER in simulated.players:
        unrated = {name: level for name, level in levels.items() if (RATER, name) not in done}
        added = Scores.join([added, simulation.ratings(unrated)])
    return added


def _is_flat(answers: Floats) -> bool:
    """Tell whether some levels' predictions are all that for a level of which nothing is known, which comes last."""
    # One level may be close to the average by chance. Several that print as the same percentage are not.
    return bool(np.ptp(answers) < (_SAME_FOR_SEVERAL if len(answers) > 2 else _SAME_FOR_ONE))


def _cannot_tell_apart(levels: Sequence[tuple[LevelSet, Level]], advice: str) -> FileError:
    titles = list(dict.fromkeys(source.title or source.path.name for source, _ in levels))
    named = ", ".join(titles[:_MOST_NAMED]) + (" and more" if titles[_MOST_NAMED:] else "")
    return FileError(f"cannot tell the levels of {named} from any others: {advice}")
