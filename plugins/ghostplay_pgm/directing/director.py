"""Samples several motions for a user's script, and keeps the one that follows it best.

A script asks for one time span of a play (a performance of a level) to be generated from text instructions and
keyframes. The instructions are under its key `actions`, and each is for the player or an opponent.

A text classifier, the parser, reduces each instruction to facts, such as hand=left, and to a code: the vector on which
the motion model is conditioned. After sampling, the game's `narrator` detects the moves in each motion. An instruction
is met if a move near its time has all of its facts.
"""

import json
import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve

from ghostplay import FileError, Narrator, Replay
from ghostplay.reading import blaming, parse_config
from ghostplay_pgm.animation.passes import sample_sequences
from ghostplay_pgm.directing.context import PlayContext, load_context
from ghostplay_pgm.directing.directed import Answer, Directed
from ghostplay_pgm.directing.scoring import SampleScore, score_sample
from ghostplay_pgm.directing.script import FORMAT_VERSION, Script, read_script
from ghostplay_pgm.directing.timeline import build_timeline
from ghostplay_pgm.language.coverage import check_coverage
from ghostplay_pgm.language.parser import ParsedInstruction
from ghostplay_pgm.layout import PLAYER, FactValues
from ghostplay_pgm.storage import PARSER_FILE, find_shipped_weights, load_model_for_game, load_parser

_MIN_CONFIDENCE = 0.5  # below this, warn that an instruction may have been misread

log = logging.getLogger("ghostplay")


def direct(
    script: str | os.PathLike[str] | Mapping[str, Any], *, seed: int = 0, replay: Replay | None = None
) -> Directed:
    """Generate a play from a script of text instructions and keyframes.

    Args:
        script: A YAML file, or a mapping with the same keys. docs/researchers/directing.md lists them.
        seed: The random seed, 0 or more. The same script and seed give the same play.
        replay: A play of the script's `game` in which to replace the time span, instead of a replay file.

    Returns:
        The best of the sampled motions, and whether it follows each instruction.

    Raises:
        GhostplayError: The script is invalid, or a model cannot be loaded.
    """
    if isinstance(script, Mapping):
        path = Path("script")
        parsed = parse_config(json.dumps(script, default=os.fspath).encode(), path, Script, newest=FORMAT_VERSION)
    else:
        path = Path(script)
        parsed = read_script(path)
    with blaming(path):
        return _run_script(parsed, path, load_context(parsed, seed, replay), seed)


def _run_script(script: Script, path: Path, context: PlayContext, seed: int) -> Directed:
    """Sample motions for a script, score them, and splice the best into the original play.

    The best sample is the one that meets the most instructions. Ties go to partial matches, then to the game's score,
    and then to timing and smoothness.

    Args:
        script: The parsed script.
        path: The script's file.
        context: The game and the original play. `is_empty_stage` means that the script has no level to score.
        seed: The random seed for sampling.
    """
    weights = script.weights or find_shipped_weights(context.game_name, "`weights`")
    model = load_model_for_game(weights, context.game_name, script.device)
    script.validate(model.layout.actors)
    instructions = _parse_instructions(script, path, weights, model.code_size, context.narrator)

    # Drop each instruction in which no word was understood, so that it does not affect the motion.
    usable = [index for index, parsed in enumerate(instructions) if parsed.facts or not parsed.not_understood]
    usable_script = evolve(script, actions=tuple(script.actions[index] for index in usable))
    # The timeline is the script as per-frame constraints. It has extra frames at both ends, and its `segment` selects
    # the frames that the script asks for.
    timeline = build_timeline(usable_script, context, model.layout, [instructions[index] for index in usable])
    rng = np.random.default_rng(seed)
    samples = sample_sequences(model, timeline.constraints, script.samples, script.sampling, rng)

    # The game's rules move the opponents, so the rules cannot run if the script directs an opponent.
    can_run_rules = not context.is_empty_stage and all(entry.who == PLAYER for _, entry in script.entries())
    requests = [(prompt, parsed.facts) for prompt, parsed in zip(script.actions, instructions, strict=True)]
    scores = []
    for motions in map(timeline.to_motions, samples):
        result = context.score_candidate(motions[PLAYER], timeline.segment) if can_run_rules else None
        scores.append(score_sample(motions, result, context, requests, script.keyframes))
    best = max(range(len(samples)), key=lambda index: scores[index].sort_key)
    answers = _build_answers(script, instructions, scores, best)
    _warn_of_low_confidence(path, answers)

    actors = {actor: motion[timeline.segment] for actor, motion in timeline.to_motions(samples[best]).items()}
    replay = context.splice(actors[PLAYER], rescore=can_run_rules)
    if replay.recorded:  # the rules ran, so show the opponents as the game moved them, and not as they were sampled
        times_s = actors[PLAYER].times_s
        actors |= {actor: motion.at(times_s) for actor, motion in context.narrator.actors(replay.recorded).items()}
    return Directed(path=path, actors=actors, answers=answers, replay=replay, script=script, context=context)


def _parse_instructions(
    script: Script, path: Path, weights: Path, code_size: int, narrator: Narrator
) -> list[ParsedInstruction]:
    """Parse the script's instructions with the parser in the `weights` folder, and warn of words not understood.

    Args:
        script: The parsed script.
        path: The script's file, for messages and for finding a text encoder's folder beside it.
        weights: The folder of the trained models.
        code_size: The length of code that the motion model expects. FileError is raised if the parser's differs.
        narrator: Supplies the words that can describe each move. Other words may be reported as not understood.
    """
    if not script.actions:
        return []
    encoder_name = script.encoder
    if encoder_name and (path.parent / encoder_name).is_dir():
        encoder_name = str(path.parent / encoder_name)
    with blaming("actions"):
        parser = load_parser(weights)
        instructions = parser.parse([prompt.text for prompt in script.actions], encoder_name)
    if len(instructions[0].code) != code_size:
        raise FileError(f"{weights / PARSER_FILE}: was not trained with the animation model in the same folder")
    if parser.fact_values is None:  # a parser trained end to end with the motion model predicts no facts to check
        return instructions
    instructions = [
        check_coverage(prompt.text, parsed, parser, narrator, encoder_name or parser.encoder_name)
        for prompt, parsed in zip(script.actions, instructions, strict=True)
    ]
    _warn_of_unknown_words(path, instructions, parser.fact_values)
    return instructions


def _warn_of_unknown_words(path: Path, instructions: Sequence[ParsedInstruction], fact_values: FactValues) -> None:
    """Log the words that were not understood, followed by what an instruction can ask for."""
    for index, parsed in enumerate(instructions):
        if parsed.not_understood:
            words = ", ".join(map(repr, parsed.not_understood))
            log.warning("%s: actions.%d: not understood: %s", path, index, words)
    if any(parsed.not_understood for parsed in instructions):
        choices = "; ".join(f"{name}: {', '.join(values)}" for name, values in fact_values.items())
        log.warning("%s: each action describes one move, and can specify only the following. %s", path, choices)


def _warn_of_low_confidence(path: Path, answers: Sequence[Answer]) -> None:
    """Log each instruction whose words were all understood, but which the parser classified with low confidence."""
    for index, answer in enumerate(answers):
        if answer.confidence < _MIN_CONFIDENCE and not answer.not_understood:
            log.warning("%s: actions.%d: may have been misread as %s; try rewording it", path, index, answer.reading)


def _build_answers(
    script: Script, instructions: Sequence[ParsedInstruction], scores: Sequence[SampleScore], best: int
) -> tuple[Answer, ...]:
    """Report how each instruction was parsed, and whether sample `best` and the other samples follow it."""
    return tuple(
        Answer(
            at_s=prompt.at_s,
            who=prompt.who,
            text=prompt.text,
            read_as=parsed.facts,
            confidence=round(parsed.confidence, 3),
            is_met=_is_met(parsed, scores[best].match_fractions[index]),
            samples_met=sum(bool(_is_met(parsed, score.match_fractions[index])) for score in scores),
            not_understood=parsed.not_understood,
        )
        for index, (prompt, parsed) in enumerate(zip(script.actions, instructions, strict=True))
    )


def _is_met(parsed: ParsedInstruction, match_fraction: float) -> bool | None:
    """Return whether an instruction was followed in full, or None if it has no facts to check.

    It is False if any word was not understood. `match_fraction` is the fraction of the instruction's facts that the
    best nearby move has.
    """
    if parsed.not_understood:
        return False
    return match_fraction == 1 if parsed.facts else None
