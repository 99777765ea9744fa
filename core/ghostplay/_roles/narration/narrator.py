"""The Narrator class, with which a game captions its plays and turns its observations into model inputs."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import frozen

from ghostplay._roles.narration.cues import encode_goals
from ghostplay._roles.narration.moves import detect_actions
from ghostplay._roles.narration.phrasebook import generate_caption, possible_phrases
from ghostplay._types.action import Action
from ghostplay._types.motion import Motion, Part
from ghostplay._types.observation import Observation
from ghostplay._types.result import Result
from ghostplay._util.arrays import Floats


@frozen(kw_only=True)
class Narrator:
    """A game's description of its plays, as input features and captions for models that are directed by text.

    This base class suits a single-player game of strikes and hazards. Other games override its methods.

    Attributes:
        tool_length_m: The length of what each hand holds.
        hands: The hands that swing.
        phrases: A YAML file of the game's own caption phrases, which are added to the built-in ones.
    """

    tool_length_m: float = 1.0
    hands: tuple[Part, ...] = (Part.LEFT, Part.RIGHT)
    phrases: Path | None = None

    def actors(self, result: Result) -> Mapping[str, Motion]:
        """Return the head and hand motion of each character other than the player in a simulated play, by name."""
        return {}

    def properties(self, observation: Observation, times_s: Floats) -> Mapping[str, Floats]:
        """Encode an observation as named features for each frame.

        Args:
            observation: What the player sees.
            times_s: The frames' times, (frames,).

        Returns:
            Arrays of (frames, features), with values from about -1 to 1. Under the name of one of the `actors` are its
            poses instead, (frames, 3, 7), with NaN where they are unknown.
        """
        return encode_goals(observation.goals, times_s)

    def actions(self, motions: Mapping[str, Motion], result: Result | None) -> list[Action]:
        """Detect what each character did. The actions have no captions yet.

        Args:
            motions: Each character's motion, by name. The player's is under "player".
            result: The simulator's result for the play, if it was scored.
        """
        return [
            action
            for who, motion in motions.items()
            for action in detect_actions(motion, who, self.tool_length_m, self.hands)
        ]

    def caption(self, action: Action, rng: np.random.Generator) -> Action:
        """Return a copy of an action with a random caption, and with only the facts that the caption states.

        Raises:
            FileError: The phrases cannot describe the action.
        """
        return generate_caption(action, self.phrases, rng)

    def vocabulary(self, facts: Mapping[str, str]) -> set[str]:
        """Return the words and phrases that `caption` could use for an action with these facts.

        `direct` uses this to find the words of an instruction that it has not understood.

        Args:
            facts: As in `Action.facts`. An omitted fact may have any value, and one given as "" is absent.
        """
        return possible_phrases(facts, self.phrases)
