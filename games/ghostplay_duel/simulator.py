"""The simulator of a sword duel between the player and a computer-controlled opponent.

A level (a Bout) is a duel against one opponent. A plan is a candidate motion for the player's next moments. The learned
defence is a neural network that animates the opponent's blocks, and the gesture recogniser is a classifier that tells
the opponent of the player's cuts.
"""

from pathlib import Path

import numpy as np
from attrs import asdict, evolve, frozen

from ghostplay import GestureRecogniser, Level, Motion, Outcomes, Plans, Player, Result, Simulator
from ghostplay_duel.defence import PLACEHOLDER_NETWORK, SHIPPED_WEIGHTS, load_defence
from ghostplay_duel.opponent import Bout, Opponent
from ghostplay_duel.scoring import build_result
from ghostplay_duel.state import DuelState, sword_hand
from ghostplay_duel.tables import Contact

_MODEL_SETTINGS = "weights", "gestures"  # the fields that do not override an opponent's settings


@frozen(kw_only=True)
class Rules(Simulator[DuelState]):
    """Controls the opponent, and detects the hits and blocks of both swords.

    Plans are rated by two rewards: `score`, the hits landed minus those taken, and `parries`. Both assume that the
    opponent continues its current action, since a player cannot know what it will decide.
    """

    weights: Path = SHIPPED_WEIGHTS  # of the learned defence
    gestures: Path | None = None  # a gesture recogniser's weights, in place of the shipped ones

    # Each of these, if set, overrides every opponent's own value, so that an experiment can sweep it.
    attacks_per_s: float | None = None
    counter_chance: float | None = None
    reaction_s: float | None = None
    quick_defence_chance: float | None = None
    defence: str | None = None
    wind_up_s: float | None = None

    def __attrs_post_init__(self) -> None:
        self._apply_overrides(Opponent())  # runs Opponent's validators on them

    def start(self, level: Level, player: Player) -> DuelState:
        """Load the opponent's networks, and start with it walking towards the player."""
        bout = Bout.expect(level)
        opponent = self._apply_overrides(bout.opponent)
        network = load_defence(self.weights) if opponent.defence == "learned" else PLACEHOLDER_NETWORK
        recogniser = GestureRecogniser(self.gestures, [sword_hand(player)])
        return DuelState(level=bout, player=player, opponent=opponent, network=network, recogniser=recogniser)

    def evaluate(self, state: DuelState, plans: Plans) -> Outcomes:
        """Return each plan's `score` and `parries`, without changing the state."""
        records = np.stack([state.look_ahead(plans[plan]) for plan in range(len(plans))])
        landed = (records["strike"] == Contact.HIT).sum(axis=1, dtype=float)
        taken = (records["attack"] == Contact.HIT).sum(axis=1, dtype=float)
        parried = (records["attack"] == Contact.BLOCKED).sum(axis=1, dtype=float)
        return Outcomes({"score": landed - taken, "parries": parried})

    def advance(self, state: DuelState, motion: Motion) -> None:
        """Play the frames against an opponent who reacts to them."""
        if len(motion):
            state.advance(motion)

    def result(self, state: DuelState) -> Result:
        """Return the result so far, with points for each round (a span of about three seconds)."""
        return build_result(state)

    def _apply_overrides(self, opponent: Opponent) -> Opponent:
        """Return the opponent's settings, with each replaced by this simulator's field of that name if it is set."""
        overrides = asdict(
            self, filter=lambda setting, value: value is not None and setting.name not in _MODEL_SETTINGS
        )
        return evolve(opponent, **overrides)
