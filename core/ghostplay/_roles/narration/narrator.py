"""The Narrator class, which describes playthroughs to train and run animation models that are directed by text.

An action is one movement, such as a swing or a duck. Its facts are its categorical properties, such as {"kind":
"swing", "hand": "left"}, and its caption states them in words. An observation is what the player sees.
"""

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
    """A game's way of describing a playthrough, as input features and captions.

    This base class suits a single-player game of notes and obstacles. Other games override its methods.

    Attributes:
        tool_length_m: The length of what each hand holds.
        hands: The hands that swing.
        phrases: A YAML file of the game's own caption phrases, which are added to the built-in ones.
    """

    tool_length_m: float = 1.0
    hands: tuple[Part, ...] = (Part.LEFT, Part.RIGHT)
    phrases: Path | None = None

    def actors(self, result: Result) -> Mapping[str, Motion]:
        """Return the head and hand motion of each character other than the player, such as an opponent, by name."""
        return {}

    def properties(self, observation: Observation, times_s: Floats) -> Mapping[str, Floats]:
        """Encode an observation as named features for each frame.

        Args:
            observation: What the player sees.
            times_s: The frames' times, (frames,).

        Returns:
            Arrays of (frames, features) by name, with values from about -1 to 1. If a name is a character's from
            `actors`, its array holds that character's head and hand poses instead, (frames, 3, 7), NaN where unknown.
        """
        return encode_goals(observation.goals, times_s)

    def actions(self, motions: Mapping[str, Motion], result: Result | None) -> list[Action]:
        """Detect what each character did. The actions have no captions yet.

        Args:
            motions: Each character's motion, by name. The player's is under "player".
            result: The playthrough's score and events, or None if it was not scored.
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

        The `direct` command, which animates typed instructions, uses this to find the words that it did not understand.

        Args:
            facts: Each fact's value, by name. An omitted fact may have any value, and "" marks an absent fact.
        """
        return possible_phrases(facts, self.phrases)
