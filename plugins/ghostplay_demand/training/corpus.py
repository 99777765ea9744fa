"""The difficulty model's training set as flat arrays, with a row for each note in each record.

A record holds the results on one level's notes, from one person's replay or from a table that counts several plays.
"""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from ghostplay import Floats, Table
from ghostplay_demand.network import MIDDLE_SKILL, estimate_skill
from ghostplay_demand.training.records import Record


@frozen(eq=False, kw_only=True)
class Corpus:
    """Many records, concatenated.

    Attributes:
        features: (rows, features). The network's inputs.
        outcomes: (rows,). A structured array of the results on each note, such as `score`, the fraction of its points.
        record_ids: (rows,). Which record each row is from, counting from 0.
        person_ids: (rows,). Who played it, counting from 0.
        is_replay: (rows,). Whether it is from a replay, and not from a table of counts.
    """

    features: Floats
    outcomes: Table
    record_ids: Table
    person_ids: Table
    is_replay: Table

    @staticmethod
    def from_records(records: Sequence[Record]) -> "Corpus":
        """Concatenate records, numbering people in order of first appearance."""
        lengths = [len(record.outcomes) for record in records]
        people = dict.fromkeys(record.person for record in records)
        id_by_person = {person: index for index, person in enumerate(people)}
        return Corpus(
            features=np.concatenate([record.features for record in records]),
            outcomes=np.concatenate([record.outcomes for record in records]),
            record_ids=np.arange(len(records)).repeat(lengths),
            person_ids=np.repeat([id_by_person[record.person] for record in records], lengths),
            is_replay=np.repeat([record.is_replay for record in records], lengths),
        )

    def skills(self, aim_outputs: Floats | None = None) -> Floats:
        """Return the skill of each row's person, about 0 to 1, from the points they lost; MIDDLE_SKILL if unknown.

        Args:
            aim_outputs: The network's predicted log aim error for each row. If given, it corrects for how hard each
                person's notes were.
        """
        fraction_lost = group_means(self.person_ids, 1 - self.outcomes["score"])
        mean_aim = 0.0 if aim_outputs is None else group_means(self.person_ids, aim_outputs)
        skills = np.nan_to_num(estimate_skill(fraction_lost, mean_aim), nan=MIDDLE_SKILL)
        return np.asarray(skills[self.person_ids])


def group_means(group_ids: Table, values: Floats) -> Floats:
    """Return the mean of each group's values, ignoring NaN. A group with only NaN gets NaN."""
    counts = np.bincount(group_ids, np.isfinite(values))
    return np.asarray(np.bincount(group_ids, np.nan_to_num(values)) / np.where(counts, counts, np.nan))
