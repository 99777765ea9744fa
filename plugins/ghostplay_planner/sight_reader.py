"""One run's reading of the strikes, remembered so that each is read only once."""

import numpy as np
from attrs import define, field

from ghostplay import HAZARD, STRIKE, Table
from ghostplay_planner.kernels.misreading import new_reading, read_strikes

_DRAWS_PER_STRIKE = 3


@define
class SightReader:
    """Reads strikes by `kernels.misreading`, with the same result whether they come all at once or in turns."""

    people: Table
    rng: np.random.Generator
    _reading: Table = field(factory=new_reading, init=False)
    _known: Table = field(factory=lambda: np.zeros(0, STRIKE), init=False)  # the strikes in view, as they were read
    _is_skipped: Table = field(factory=lambda: np.zeros(0, bool), init=False)

    def read(self, strikes: Table, hazards: Table) -> Table:
        """Return the strikes that the player will swing at, with the hand and the direction that they will use."""
        rows_by_id = {id: row for row, id in enumerate(self._known["id"].tolist())}
        rows = np.array([rows_by_id.get(id, -1) for id in strikes["id"].tolist()], int)
        is_new = rows < 0

        new_strikes = np.ascontiguousarray(strikes[is_new], STRIKE)
        is_new_skipped = np.zeros(len(new_strikes), bool)
        draws = self.rng.standard_normal((len(new_strikes), _DRAWS_PER_STRIKE))
        read_strikes(
            new_strikes, np.ascontiguousarray(hazards, HAZARD), is_new_skipped, self._reading, self.people, draws
        )

        read = strikes.copy()
        for name in "parts", "direction":
            read[name][is_new] = new_strikes[name]
            read[name][~is_new] = self._known[name][rows[~is_new]]
        is_skipped = np.zeros(len(strikes), bool)
        is_skipped[is_new] = is_new_skipped
        is_skipped[~is_new] = self._is_skipped[rows[~is_new]]
        self._known, self._is_skipped = read, is_skipped
        return read[~is_skipped]
