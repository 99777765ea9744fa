"""The duel in the Simulator role."""

from pathlib import Path

import numpy as np
from attrs import asdict, evolve, frozen

from ghostplay import GestureRecogniser, Level, Motion, Outcomes, Plans, Player, Result, Simulator
from ghostplay_duel.defence import SHIPPED, UNUSED, load
from ghostplay_duel.fencer.tables import Blow
from ghostplay_duel.fight import Fight, sword_hand
from ghostplay_duel.opponent import Bout, Opponent
from ghostplay_duel.record import result_of

_MODELS = "weights", "gestures"


@frozen(kw_only=True)
class Rules(Simulator[Fight]):
    """The reward terms are `score`, the hits landed less those taken, and `parries`.

    They are for an opponent who goes on with what it is seen to be doing, as nobody knows what it will decide.
    """

    weights: Path = SHIPPED
    gestures: Path | None = None  # a recogniser's file, in place of the shipped one

    # Any that is set takes the place of every opponent's own, so that an experiment can sweep it.
    attacks_per_s: float | None = None
    counter_chance: float | None = None
    reaction_s: float | None = None
    quick_defence_chance: float | None = None
    defence: str | None = None
    wind_up_s: float | None = None

    def __attrs_post_init__(self) -> None:
        self._changed(Opponent())  # which checks them

    def start(self, level: Level, player: Player) -> Fight:
        bout = Bout.expect(level)
        opponent = self._changed(bout.opponent)
        network = load(self.weights) if opponent.defence == "learned" else UNUSED
        recogniser = GestureRecogniser(self.gestures, [sword_hand(player)])
        return Fight(level=bout, player=player, opponent=opponent, network=network, recogniser=recogniser)

    def evaluate(self, state: Fight, plans: Plans) -> Outcomes:
        records = np.stack([state.foresee(plans[plan]) for plan in range(len(plans))])
        landed, taken = ((records[blow] == Blow.HIT).sum(axis=1) for blow in ("strike", "attack"))
        return Outcomes({"score": 1.0 * (landed - taken), "parries": 1.0 * (records["attack"] == Blow.STOPPED).sum(1)})

    def advance(self, state: Fight, motion: Motion) -> None:
        if len(motion):
            state.advance(motion)

    def result(self, state: Fight) -> Result:
        return result_of(state)

    def _changed(self, opponent: Opponent) -> Opponent:
        return evolve(opponent, **asdict(self, filter=lambda one, value: value is not None and one.name not in _MODELS))
