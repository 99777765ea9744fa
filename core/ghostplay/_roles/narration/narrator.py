"""What a game says of its plays."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay._roles.narration.cues import cues_of
from ghostplay._roles.narration.moves import moves_in
from ghostplay._roles.narration.phrasebook import phrases_for, worded
from ghostplay._types.action import Action
from ghostplay._types.motion import Motion, Part
from ghostplay._types.observation import Observation
from ghostplay._types.result import Result
from ghostplay._util.arrays import Floats


@frozen(kw_only=True)
class Narrator:
    """Names the properties of a game's objects, and describes its plays in words.

    As it is, it suits a game of strikes and hazards with one player. Another game overrides its methods.
    """

    tool_length_m: float = 1.0
    hands: tuple[Part, ...] = (Part.LEFT, Part.RIGHT)  # those that swing
    phrases: Path | None = None  # a YAML file of the game's own phrases, which add to the usual ones

    def actors(self, result: Result) -> Mapping[str, Motion]:
        """Return the head and hands of each character other than the player, by name, from a simulated play."""
        return {}

    def properties(self, observation: Observation, times_s: Floats) -> Mapping[str, Floats]:
        """Return what an observation tells of the objects at some times, each as (frames, numbers) of about -1 to 1.

        The name of one of the `actors` has its poses instead: (frames, 3, 7), with NaN where they are not known.
        """
        return cues_of(observation.goals, times_s)

    def actions(self, motions: Mapping[str, Motion], result: Result | None) -> list[Action]:
        """Return what the actors did, without captions. `motions` has "player"; `result` is the rules', if they ran."""
        return [one for who, own in motions.items() for one in moves_in(own, who, self.tool_length_m, self.hands)]

    def caption(self, action: Action, rng: np.random.Generator) -> Action:
        """Return the action with a caption, drawn from many, and with only the facts that the caption says."""
        return worded(action, self.phrases, rng)

    def vocabulary(self, facts: Mapping[str, str]) -> set[str]:
        """Return the words and phrases that `caption` could use for an action with these facts.

        A fact that is not given may have any value, and one given as "" has none. `direct` uses this to tell which
        words of an instruction it has not understood.
        """
        return phrases_for(facts, self.phrases)
