"""Describing a sword duel for text captions: the opponent's motion, and the outcome of each blow.

A narrator lists actions, the timed events from which captions are written. Each action has a dict of `facts`, and
extends for `reach_s` before and after its time. The base class finds the movements, such as swings, of each actor (a
person to describe). Poses are (frames, 3, 7): a position and a quaternion for the head and each hand.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from ghostplay import Action, Floats, Motion, Narrator, Observation, Part, Result, poses_along
from ghostplay_duel.fencer.swordplay import SWORD_M
from ghostplay_duel.scoring import ATTACKS_ROW, BLOCKED, LANDED, PARRIED, STRIKES_ROW, TAKEN
from ghostplay_duel.skeleton import HANDS_APART_M, HEAD, UP, normalise

_PLAYER = "player"
_OPPONENT = "opponent"
_PHRASES = Path(__file__).with_name("phrases.yaml")  # the captions' wording for a duel

# How far an action extends before and after its time
_BLOW_RADIUS_S = 0.15
_EXCHANGE_RADIUS_S = 1.0

_SAME_FRAME_S = 1 / 100
_TOWARDS_PLAYER = np.array([0, 0, -1.0])


@frozen(kw_only=True)
class DuelNarrator(Narrator):
    """Adds the opponent as a second actor, and the outcomes of both fighters' blows as actions."""

    tool_length_m: float = SWORD_M  # of the held sword
    hands: tuple[Part, ...] = (Part.RIGHT,)
    phrases: Path | None = _PHRASES

    def actors(self, result: Result) -> Mapping[str, Motion]:
        """Return the opponent's head and hands, at the frame rate of its sword."""
        # The result's own `actors` are the moving shapes of its 3D view. The sword's two points are its hilt and tip.
        actors = {actor.name: actor for actor in result.actors}
        body = actors[_OPPONENT]
        sword = actors["sword"]
        heads = np.column_stack([np.interp(sword.times_s, body.times_s, axis) for axis in body.points[:, HEAD].T])
        return {_OPPONENT: Motion(sword.times_s, _opponent_poses(heads, sword.points[:, 0], sword.points[:, 1]))}

    def properties(self, observation: Observation, times_s: Floats) -> Mapping[str, Floats]:
        """Return the opponent's head and hand poses at `times_s`, (times, 3, 7), from a live observation.

        Only the pose at the observation's own time is known. The others are NaN.
        """
        # The features are the positions of the chest, head, hilt and tip, and one more number.
        _, head, hilt, tip = observation.streams[_OPPONENT].features[0, :-1].reshape(4, 1, 3)
        is_now = np.abs(times_s - observation.time_s) < _SAME_FRAME_S
        return {_OPPONENT: np.where(is_now[:, None, None], _opponent_poses(head, hilt, tip), np.nan)}

    def actions(self, motions: Mapping[str, Motion], result: Result | None) -> list[Action]:
        """List both fighters' movements and, given a result, the outcomes of their blows."""
        movements = super().actions(motions, result)
        if result is None:
            return movements
        # These two rows of the result's timeline list the player's blows and the opponent's, each named by its outcome.
        # The player's are LANDED or BLOCKED, and the opponent's are TAKEN or PARRIED.
        blows = [*result.phases[STRIKES_ROW], *result.phases[ATTACKS_ROW]]

        def times_s(outcome: str) -> Floats:
            return np.array([blow.start_s for blow in blows if blow.name == outcome])

        return [
            *_fighter_actions(_PLAYER, movements, times_s(LANDED), times_s(BLOCKED), times_s(TAKEN), times_s(PARRIED)),
            *_fighter_actions(
                _OPPONENT, movements, times_s(TAKEN), times_s(PARRIED), times_s(LANDED), times_s(BLOCKED)
            ),
        ]


def _opponent_poses(heads: Floats, hilts: Floats, tips: Floats) -> Floats:
    """Build head and hand poses, (frames, 3, 7), from positions that are each (frames, 3).

    The head faces the player, and both hands point along the blade. A hilt and a tip do not fix the sword's roll. So
    the hands get the roll that results from the shortest rotation of a sword that points at the player onto the blade.
    """
    blades = normalise(tips - hilts)
    halfway = normalise(blades + _TOWARDS_PLAYER)
    hand_ups = UP - 2 * halfway[:, 1:2] * halfway
    positions = np.stack([heads, hilts - HANDS_APART_M * blades, hilts], axis=1)
    forwards = np.stack([np.broadcast_to(_TOWARDS_PLAYER, blades.shape), blades, blades], axis=1)
    ups = np.stack([np.broadcast_to(UP, blades.shape), hand_ups, hand_ups], axis=1)
    return poses_along(positions, forwards, ups)


def _fighter_actions(
    who: str, movements: Sequence[Action], landed_s: Floats, blocked_s: Floats, taken_s: Floats, parried_s: Floats
) -> Iterator[Action]:
    """Yield one fighter's movements, parries, wounds and exchanges.

    A swing that coincides with one of the fighter's blows gets that blow's outcome as a fact. A wound is a hit taken.
    An exchange is a hit with no hit in return in the second before or after it: the fighter who lands it wins the
    exchange, and the other loses it.

    Args:
        who: The fighter's name as an actor.
        movements: Those of both fighters.
        landed_s: When this fighter's blows hit.
        blocked_s: When this fighter's blows were stopped.
        taken_s: When the other's blows hit.
        parried_s: When the other's blows were stopped.
    """
    for movement in movements:
        if movement.who != who:
            continue
        is_swing = movement.facts["kind"] == "swing"
        if is_swing and _any_near(landed_s, movement.at_s, _BLOW_RADIUS_S):
            yield evolve(movement, facts={**movement.facts, "outcome": LANDED})
        elif is_swing and _any_near(blocked_s, movement.at_s, _BLOW_RADIUS_S):
            yield evolve(movement, facts={**movement.facts, "outcome": BLOCKED})
        else:
            yield movement
    for kind, times_s in ("parry", parried_s), ("wound", taken_s):
        for time_s in times_s.tolist():
            yield Action(who=who, at_s=time_s, reach_s=_BLOW_RADIUS_S, facts={"kind": kind})
    for outcome, hits_s, replies_s in ("won", landed_s, taken_s), ("lost", taken_s, landed_s):
        for time_s in hits_s.tolist():
            if not _any_near(replies_s, time_s, _EXCHANGE_RADIUS_S):
                facts = {"kind": "exchange", "outcome": outcome}
                yield Action(who=who, at_s=time_s, reach_s=_EXCHANGE_RADIUS_S, facts=facts)


def _any_near(times_s: Floats, time_s: float, radius_s: float) -> bool:
    return bool((np.abs(times_s - time_s) < radius_s).any())
