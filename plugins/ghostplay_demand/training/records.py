"""The training records of a note difficulty model: its input features for a level, with people's results.

A record comes from one replay, or from a tally, which is a table that counts the failures of several plays.

Results are given for each target (any object that the game scores), but features for each strike (a note to swing at).
A `Survey` links the two: it holds a level's `strikes`, and `strike_indices`, the index of each target's strike or -1 if
it has none. A replay's survey also holds the `person` who played, and their `result`.
"""

import numpy as np
from attrs import frozen

from ghostplay import Floats, Judgement, Result, Survey, Table
from ghostplay_demand.features import compute_features

# People's results on one strike. A measurement that is unknown is NaN.
OUTCOME = np.dtype(
    [
        ("plays", "f4"),
        ("failed", "f4"),  # how many of the plays missed it or cut it badly
        ("aim_m", "f4"),  # the mean aim error of the good cuts
        ("size", "f4"),  # the mean size of those cuts' swings, as a fraction of a full swing
        ("score", "f4"),  # the fraction of the points
    ]
)


@frozen(eq=False, kw_only=True)
class Record:
    """One person's play of a level, or a tally of several plays.

    Attributes:
        map_hash: The hash of the level's map.
        person: A pseudonym, or the name of a tally's person or group.
        is_replay: Whether it is from a replay, and not a tally.
        features: (strikes, features).
        outcomes: (strikes,) of OUTCOME.
    """

    map_hash: str
    person: str
    is_replay: bool
    features: Floats
    outcomes: Table


def replay_record(survey: Survey) -> Record:
    """Make the record of a replay."""
    return _make_record(survey, survey.strike_indices, _replay_outcomes(survey.result), survey.person, is_replay=True)


def tally_record(survey: Survey, target_indices: Table, outcomes: Table, person: str) -> Record:
    """Make the record of a tally. `outcomes` has a row of OUTCOME for each of the targets in `target_indices`."""
    return _make_record(survey, survey.strike_indices[target_indices], outcomes, person, is_replay=False)


def _make_record(survey: Survey, strike_indices: Table, outcomes: Table, person: str, *, is_replay: bool) -> Record:
    """Make a record that pairs each outcome with its strike's features. Outcomes with no strike are dropped."""
    has_strike = strike_indices >= 0
    features, _ = compute_features(survey.strikes)
    return Record(
        map_hash=survey.map_hash,
        person=person,
        is_replay=is_replay,
        features=features[strike_indices[has_strike]],
        outcomes=outcomes[has_strike],
    )


def _replay_outcomes(recorded: Result) -> Table:
    """Convert a replay's recorded result to a table of OUTCOME, with a row for each target."""
    is_good = recorded.targets["judgement"] == Judgement.GOOD
    # If a game does not measure aim, use the fraction of the points lost on a good cut. The model learns only how one
    # note's aim error compares with another's, so the unit does not matter.
    points_lost = np.where(is_good, 1 - recorded.target_scores, np.nan)
    outcomes = np.zeros(len(recorded.targets), OUTCOME)
    outcomes["plays"] = 1
    outcomes["failed"] = ~is_good
    outcomes["aim_m"] = recorded.measures.get("aim_m", points_lost)
    outcomes["size"] = recorded.measures.get("size", np.nan)
    outcomes["score"] = recorded.target_scores
    return outcomes
