"""Many records as one table, with a row for each strike."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from ghostplay import Floats, Table
from ghostplay_demand.network import MIDDLE_SKILL, skill_of
from ghostplay_demand.training.records import Record


@frozen(eq=False, kw_only=True)
class Corpus:
    """Each array has a row for each strike of each record."""

    features: Floats
    outcomes: Table  # of OUTCOME
    records: Table  # numbered from 0
    people: Table  # likewise
    is_replay: Table

    @staticmethod
    def of(records: Sequence[Record]) -> "Corpus":
        lengths = [len(record.outcomes) for record in records]
        people = {name: number for number, name in enumerate(dict.fromkeys(record.person for record in records))}
        return Corpus(
            features=np.concatenate([record.features for record in records]),
            outcomes=np.concatenate([record.outcomes for record in records]),
            records=np.arange(len(records)).repeat(lengths),
            people=np.repeat([people[record.person] for record in records], lengths),
            is_replay=np.repeat([record.is_replay for record in records], lengths),
        )

    def skills(self, aims: Floats | None = None) -> Floats:
        """Each row's person's skill, from the points that they lost, and allowing for their strikes' AIM heads."""
        lost = means_by(self.people, 1 - self.outcomes["score"])
        skills = skill_of(lost, 0.0 if aims is None else means_by(self.people, aims))
        return np.asarray(np.nan_to_num(skills, nan=MIDDLE_SKILL)[self.people])


def means_by(groups: Table, values: Floats) -> Floats:
    """The mean of each group's known values; NaN if it has none."""
    counts = np.bincount(groups, np.isfinite(values))
    return np.asarray(np.bincount(groups, np.nan_to_num(values)) / np.where(counts, counts, np.nan))
