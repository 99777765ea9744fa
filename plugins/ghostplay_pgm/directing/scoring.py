"""Scores how well a sampled motion follows a user's script, so that the best of several samples can be kept.

A script has prompts (timed text instructions) and keyframes (poses to pass through) for actors: the player or an
opponent. The game's narrator detects the actions in a motion, such as swings. Each action has facts, such as hand=left,
which are compared with the facts that a prompt asks for.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from ghostplay import Action, Motion, Result
from ghostplay_pgm.directing.context import PlayContext
from ghostplay_pgm.directing.script import PARTS, Keyframe, Prompt
from ghostplay_pgm.layout import FRAME_HZ, PLAYER

_TIME_TOLERANCE_S = 0.2  # an action matches a prompt within this time, or within half its duration (`reach_s`)
# Other penalties are expressed as the equivalent timing error.
_PENALTY_PER_ACTION_S = 0.03  # discourages moves that were not asked for
_PENALTY_PER_VELOCITY_JUMP_S = 0.03  # for each m/s
_KEYFRAME_RADIUS_FRAMES = 4


class _Match(NamedTuple):
    """How well an action matches a prompt."""

    fraction: float  # of the requested facts
    time_error_s: float  # between the action and the prompt


@frozen(eq=False, kw_only=True)
class SampleScore:
    """The quality of one sampled motion.

    Attributes:
        match_fractions: For each prompt, the fraction of its facts that the best nearby action has.
        game_score: The score by the game's rules, less 1 for each incident such as a collision; 0 if they did not run.
        penalty_s: The total timing error, plus penalties for the number of actions and the worst jerk at a keyframe.
    """

    match_fractions: tuple[float, ...]
    game_score: float
    penalty_s: float

    @property
    def sort_key(self) -> tuple[float, ...]:
        """A key that is larger for better samples: by full matches, partial matches, game score, and then penalty."""
        return self.match_fractions.count(1), round(sum(self.match_fractions), 6), self.game_score, -self.penalty_s


def score_sample(
    motions: Mapping[str, Motion],
    result: Result | None,
    context: PlayContext,
    requests: Sequence[tuple[Prompt, Mapping[str, str]]],
    keyframes: Sequence[Keyframe],
) -> SampleScore:
    """Measure how well one sample matches the prompts, scores in the game, and passes through the keyframes.

    Args:
        motions: Each actor's sampled motion.
        result: The outcome by the game's rules, if they ran.
        context: The game's narrator and the level. If there are prompts but no level (`is_empty_stage`), each of the
            player's actions is penalised, which favours samples with no unrequested moves.
        requests: Each prompt, with the facts that it asks for.
        keyframes: The script's keyframes.
    """
    jump_m_s = max((_max_velocity_jump_m_s(motions[keyframe.who], keyframe) for keyframe in keyframes), default=0.0)
    if result and context.original.level.is_reactive:
        # The opponent reacts to the player, so judge its motion as the game played it, and not as it was sampled.
        times_s = motions[PLAYER].times_s
        others = {actor: motion.at(times_s) for actor, motion in context.narrator.actors(result).items()}
        motions = {**motions, **others}
    actions = context.narrator.actions(motions, result)
    matches = [_find_best_match(prompt, facts, actions) for prompt, facts in requests]
    time_error_s = sum(match.time_error_s for match in matches)
    action_count = sum(action.who == PLAYER for action in actions) if context.is_empty_stage and requests else 0
    return SampleScore(
        match_fractions=tuple(match.fraction for match in matches),
        game_score=result.score - len(result.incidents) if result else 0.0,
        penalty_s=time_error_s + _PENALTY_PER_ACTION_S * action_count + _PENALTY_PER_VELOCITY_JUMP_S * jump_m_s,
    )


def _max_velocity_jump_m_s(motion: Motion, keyframe: Keyframe) -> float:
    """Return the largest change of velocity between consecutive frames near a keyframe."""
    times_s = keyframe.at_s + np.arange(-_KEYFRAME_RADIUS_FRAMES, _KEYFRAME_RADIUS_FRAMES + 1) / FRAME_HZ
    positions = motion.at(times_s).poses[:, PARTS[keyframe.part], :3]
    return float(np.linalg.norm(np.diff(positions, 2, axis=0), axis=1).max() * FRAME_HZ)


def _find_best_match(prompt: Prompt, facts: Mapping[str, str], actions: Sequence[Action]) -> _Match:
    """Find the nearby action that has the most of a prompt's facts. The nearest in time wins a tie.

    The action must be by the prompt's actor, and of the requested kind (such as a swing) if the facts give one. If
    there is no such action, or there are no facts, the match has a fraction of 0 and an error of _TIME_TOLERANCE_S.
    """
    matches = []
    for action in actions:
        time_error_s = abs(action.at_s - prompt.at_s)
        is_near = action.who == prompt.who and time_error_s <= max(action.reach_s, _TIME_TOLERANCE_S)
        is_requested_kind = "kind" not in facts or action.facts.get("kind") == facts["kind"]
        if facts and is_near and is_requested_kind:
            fraction = float(np.mean([action.facts.get(name) == value for name, value in facts.items()]))
            matches.append(_Match(fraction, time_error_s))
    return max(matches, key=lambda match: (match.fraction, -match.time_error_s), default=_Match(0.0, _TIME_TOLERANCE_S))
