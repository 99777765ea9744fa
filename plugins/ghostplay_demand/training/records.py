"""What people made of each strike of a level."""

import numpy as np
from attrs import frozen

from ghostplay import Floats, Judgement, Result, Survey, Table
from ghostplay_demand.features import features_of

# What came of one strike. A measure that is not known is NaN.
OUTCOME = np.dtype([(name, "f4") for name in ("plays", "failed", "aim_m", "size", "score")])


@frozen(eq=False, kw_only=True)
class Record:
    """One person's play of a level, or a tally of several plays."""

    map: str  # its hash
    person: str
    is_replay: bool
    features: Floats  # (strikes, features)
    outcomes: Table  # (strikes,) of OUTCOME


def replay_record(survey: Survey) -> Record:
    """Make the record of a replay."""
    return _record(survey, survey.strike_indices, _outcomes(survey.result), survey.person, is_replay=True)


def tally_record(survey: Survey, targets: Table, outcomes: Table, person: str) -> Record:
    """Make the record of some of a level's targets, which are given by their indices."""
    return _record(survey, survey.strike_indices[targets], outcomes, person, is_replay=False)


def _record(survey: Survey, strike_indices: Table, outcomes: Table, person: str, *, is_replay: bool) -> Record:
    is_strike = strike_indices >= 0
    features = features_of(survey.strikes)[0][strike_indices[is_strike]]
    return Record(
        map=survey.map_hash, person=person, is_replay=is_replay, features=features, outcomes=outcomes[is_strike]
    )


def _outcomes(recorded: Result) -> Table:
    """Where a game does not measure aim, the points that a good strike loses stand for it: only ratios are learned."""
    outcomes, is_good = np.zeros(len(recorded.targets), OUTCOME), recorded.targets["judgement"] == Judgement.GOOD
    outcomes["plays"], outcomes["failed"], outcomes["score"] = 1, ~is_good, recorded.target_scores
    lost = np.where(is_good, 1 - recorded.target_scores, np.nan)
    outcomes["aim_m"], outcomes["size"] = recorded.measures.get("aim_m", lost), recorded.measures.get("size", np.nan)
    return outcomes
