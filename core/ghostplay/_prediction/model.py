"""A fitted predictor with the rows that it learned, and how far off it was on maps that were held out."""

import functools
import io
import json
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import attrs
import cattrs
import numpy as np
from attrs import frozen

from ghostplay._config.document import Scalar
from ghostplay._config.structure import unstructure
from ghostplay._config.trust import distrust
from ghostplay._prediction.names import find_name, pseudonym
from ghostplay._prediction.protocol import map_folds
from ghostplay._prediction.simulating import RATER
from ghostplay._roles.predictor import Predictor
from ghostplay._types.scores import Learned, Scores
from ghostplay._types.setup import Setup
from ghostplay._util.arrays import NPY_FAULTS, Floats, Table
from ghostplay._util.errors import FileError, check_format
from ghostplay._util.fingerprints import fingerprint, replace_paths
from ghostplay._util.privacy import portable_path
from ghostplay._util.zips import ZIP_FAULTS

FORMAT_VERSION = 2
COVERAGE = 0.8

_FOLDS, _ENOUGH_ROWS = 5, 30
_LEAST_LOSS = 0.01
_FACTS = {"game": str, "predictor": str, "choices": dict, "squared_error": float}
_DAMAGED = "is damaged, or is not from `ghostplay predict fit`"


@frozen(kw_only=True)
class ScoreModel:
    """What `fit_scores` learned, for `predict_scores`."""

    game: str
    predictor: str
    choices: Mapping[str, Any]  # the recipe that it was fitted with
    scores: Scores  # the rows that it learned from, real and simulated
    learned: Learned  # what the predictor made of them
    squared_error: float  # of accuracy from 0 to 1, on maps that were held out in turn
    factors: tuple[float, float]  # there, 80% of people lost between these multiples of the expected loss
    stranger_factors: tuple[float, float]  # the same for people with no other score
    # The table's `scores`, `players` and `levels`, its `simulated_levels` and `unmatched_rows`. No file keeps these.
    counts: Mapping[str, int] = attrs.field(factory=dict)
    setup: Setup | None = None  # the software and settings that it was fitted with; a file of format 1 has none
    _salt: str = ""  # in a model from a file, the players' names are hashed with this


def stored_name(model: ScoreModel, player: str) -> str:
    """Return the name under which a model has a player's rows, or would have them."""
    if model._salt:
        return pseudonym(player, model._salt)
    return find_name(player, dict.fromkeys(model.scores.players.tolist())) or player


def rename_players(scores: Scores, rename: Callable[[str], str]) -> Scores:
    """Change the name of every player, but for the one whose rows stand for ratings."""
    names = {player: player if player == RATER else rename(player) for player in set(scores.players.tolist())}
    return attrs.evolve(scores, players=[names[player] for player in scores.players.tolist()])


def ranges_of(model: ScoreModel, expected: Floats, *, is_stranger: bool = False) -> Floats:
    """(rows, 2). A range is a multiple of the loss, as good players vary less."""
    factors = model.stranger_factors if is_stranger else model.factors
    losses = (1 + _LEAST_LOSS - expected)[:, None] * factors[::-1]
    return np.asarray(1 + _LEAST_LOSS - losses).clip(0, 1)


def fit_model(predictor: Predictor, scores: Scores, /, **about: Any) -> ScoreModel:
    real, simulated = scores[~scores.simulated], scores[scores.simulated]
    folds = map_folds(real.levels, _FOLDS, np.random.default_rng(0))
    (guesses, blind), are_new = np.zeros((2, len(real))), np.zeros(len(real), bool)
    for fold in np.unique(folds).tolist():
        rows = folds == fold
        learned = predictor.fit(Scores.join([real[~rows], simulated]), np.random.default_rng(fold))
        guesses[rows] = predictor.predict(learned, real.players[rows], real.levels[rows])
        blind[rows] = predictor.predict(learned, np.full(rows.sum(), ""), real.levels[rows])
        are_new[rows] = ~np.isin(real.players[rows], real.players[~rows])
    return ScoreModel(
        **about,
        scores=scores,
        learned=predictor.fit(scores, np.random.default_rng(0)),
        squared_error=float(np.square(guesses - real.accuracy).mean()),
        factors=_factors(real.accuracy, guesses, ~are_new),
        stranger_factors=_factors(real.accuracy, blind, are_new),
    )


def _factors(truth: Floats, guesses: Floats, are_like: Table) -> tuple[float, float]:
    """From the rows of people like the one who asks, or from all rows if those are too few."""
    factors = (1 + _LEAST_LOSS - truth) / (1 + _LEAST_LOSS - guesses)
    factors = factors[are_like] if are_like.sum() >= _ENOUGH_ROWS else factors
    low, high = np.quantile(factors, [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2]).tolist()
    return min(low, 1), max(high, 1)


def encode_model(model: ScoreModel, predictor: Predictor, folder: Path) -> bytes:
    """Encode a model for a file in `folder`, without players' names.

    The predictor learns again from hashed names, because its arrays may hold any.
    """
    salt = fingerprint(model.scores.levels, model.scores.accuracy)
    scores = rename_players(model.scores, functools.partial(pseudonym, salt=salt))
    learned = predictor.fit(scores, np.random.default_rng(0))
    paths = []  # those among the choices, which start from the file's folder

    def write_path(chosen: Path) -> str:
        paths.append(portable_path(chosen, folder, folder))
        return paths[-1]

    about = {name: unstructure(getattr(model, name), write_path) for name in (*_FACTS, "factors", "stranger_factors")}
    about |= {"paths": paths, "salt": salt, "setup": model.setup and model.setup.to_dict()}
    arrays = {f"scores.{name}": column for name, column in attrs.asdict(scores).items()}
    arrays |= {f"learned.{name}": array for name, array in learned.items()}
    content, note = io.BytesIO(), np.array(json.dumps({"format_version": FORMAT_VERSION, **about}))
    np.savez_compressed(content, about=note, **arrays)
    return content.getvalue()


def load_model(path: Path) -> ScoreModel:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            about = json.loads(str(arrays["about"]))
            check_format(about["format_version"], FORMAT_VERSION, path)
            if about["format_version"] == 1:
                about = _upgrade_format_1(about)
            scores, learned = (
                {name.removeprefix(part): arrays[name] for name in arrays if name.startswith(part)}
                for part in ("scores.", "learned.")
            )
        low, high = map(float, about["factors"])
        wide_low, wide_high = map(float, about["stranger_factors"])
        facts: dict[str, Any] = {name: kind(about[name]) for name, kind in _FACTS.items()}
        facts |= {"factors": (low, high), "stranger_factors": (wide_low, wide_high)}
        facts |= {"salt": str(about["salt"]), "setup": about["setup"] and Setup.from_dict(about["setup"])}
        paths = {text: Scalar.of(text, path.parent) for text in about["paths"]}
        facts["choices"] = replace_paths(facts["choices"], lambda text: paths.get(text, text), str)
        model = ScoreModel(**distrust(facts, f"the score model {path}"), scores=Scores(**scores), learned=learned)
    except OSError as error:
        raise FileError(f"{path}: cannot be read: {error.strerror or error}") from error
    except (*NPY_FAULTS, *ZIP_FAULTS, AttributeError, KeyError, RuntimeError, cattrs.BaseValidationError) as error:
        raise FileError(f"{path}: {_DAMAGED}") from error
    if not (_is_whole(model.scores) and 0 <= low <= high < np.inf and 0 <= wide_low <= wide_high < np.inf):
        raise FileError(f"{path}: {_DAMAGED}")
    return model


def _upgrade_format_1(about: dict[str, Any]) -> dict[str, Any]:
    """Add what format 1 lacks. Its players' names are not hashed, and its earliest files have one interval for all."""
    return {"stranger_factors": about["factors"], "salt": "", "setup": None, "paths": []} | about


def _is_whole(scores: Scores) -> bool:
    if {column.shape for column in attrs.astuple(scores)} != {(scores.accuracy.size,)} or scores.simulated.all():
        return False
    is_text = all(names.view(np.uint32).max() <= sys.maxunicode for names in (scores.players, scores.levels))
    return is_text and bool(((scores.accuracy >= 0) & (scores.accuracy <= 1)).all())
