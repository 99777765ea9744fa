"""Drawing several plays for a script, and keeping the best."""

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
from ghostplay_pgm.animation.network import Network
from ghostplay_pgm.animation.passes import animate
from ghostplay_pgm.cast import PLAYER
from ghostplay_pgm.directing.directed import Answer, Directed
from ghostplay_pgm.directing.judging import Verdict, judged
from ghostplay_pgm.directing.script import FORMAT_VERSION, Script, read_script
from ghostplay_pgm.directing.setting import Setting, setting_of
from ghostplay_pgm.directing.staging import Staging, staged
from ghostplay_pgm.language.coverage import check_reading
from ghostplay_pgm.language.reader import Reading
from ghostplay_pgm.storage import WORDS_NAME, load_reader, network_for, shipped

_SURE = 0.5

log = logging.getLogger("ghostplay")


def direct(
    script: str | os.PathLike[str] | Mapping[str, Any], *, seed: int = 0, replay: Replay | None = None
) -> Directed:
    """Make a play from a script of words and keyframes.

    Args:
        script: A YAML file, or its keys; docs/directing.md gives them.
        seed: From 0. The same script and seed give the same play.
        replay: A play of the script's `game` to redo a stretch of, in place of a file.

    Raises:
        GhostplayError: The script is wrong, with the key and the cause; or a model cannot be loaded.
    """
    if isinstance(script, Mapping):
        path = Path("script")
        parsed = parse_config(json.dumps(script, default=os.fspath).encode(), path, Script, newest=FORMAT_VERSION)
    else:
        parsed = read_script(path := Path(script))
    with blaming(path):
        return _directed(parsed, path, setting_of(parsed, seed, replay), seed)


def _directed(script: Script, path: Path, setting: Setting, seed: int) -> Directed:
    folder = script.weights or shipped(setting.name, "`weights`")
    network = network_for(folder, setting.name, script.device)
    script.check(network.cast.actors)
    readings = _read(script, path, folder, network, setting.narrator)
    played = [number for number, reading in enumerate(readings) if reading.facts or not reading.unread]
    played_script = evolve(script, actions=tuple(script.actions[number] for number in played))
    staging = staged(played_script, setting, network.cast, [readings[number] for number in played])
    samples = animate(network, staging.board, script.samples, script.sampling, np.random.default_rng(seed))
    # The rules move the other actors themselves, so they cannot run where the script does.
    is_judged = not setting.is_empty and all(one.who == PLAYER for _, one in script.entries())
    asked = [(prompt, reading.facts) for prompt, reading in zip(script.actions, readings, strict=True)]
    verdicts = []
    for motions in map(staging.motions, samples):
        result = setting.trial(motions[PLAYER], staging.own) if is_judged else None
        verdicts.append(judged(motions, result, setting, asked, script.keyframes))
    best = max(range(len(samples)), key=lambda number: verdicts[number].merit)
    answers = _answers(script, readings, verdicts, best)
    for number, one in enumerate(answers):
        if one.confidence < _SURE and not one.not_understood:
            log.warning("%s: actions.%d: may be misread, as %s; try other words", path, number, one.reading)
    return _finished(path, script, setting, staging, samples[best], answers, is_judged)


def _read(script: Script, path: Path, folder: Path, network: Network, narrator: Narrator) -> list[Reading]:
    if not script.actions:
        return []
    is_beside = script.encoder and (path.parent / script.encoder).is_dir()
    encoder = str(path.parent / str(script.encoder)) if is_beside else script.encoder
    with blaming("actions"):
        reader = load_reader(folder)
        readings = reader.read([one.text for one in script.actions], encoder)
    if len(readings[0].code) != network.code_size:
        raise FileError(f"{folder / WORDS_NAME}: was not trained with the animation model beside it")
    if reader.facts is None:  # it names no facts, so nothing is reported as met
        return readings
    readings = [
        check_reading(prompt.text, reading, reader, narrator, encoder or reader.encoder)
        for prompt, reading in zip(script.actions, readings, strict=True)
    ]
    for number, reading in enumerate(readings):
        if reading.unread:
            words = ", ".join(map(repr, reading.unread))
            log.warning("%s: actions.%d: not understood: %s", path, number, words)
    if any(reading.unread for reading in readings):
        choices = "; ".join(f"{name}: {', '.join(values)}" for name, values in reader.facts.items())
        log.warning("%s: each action asks for one move, and can say only this of it. %s", path, choices)
    return readings


def _answers(script: Script, readings: Sequence[Reading], verdicts: Sequence[Verdict], best: int) -> tuple[Answer, ...]:
    return tuple(
        Answer(
            at_s=prompt.at_s,
            who=prompt.who,
            text=prompt.text,
            read_as=reading.facts,
            confidence=round(reading.confidence, 3),
            is_met=_is_met(reading, verdicts[best].shares[number]),
            samples_met=sum(bool(_is_met(reading, verdict.shares[number])) for verdict in verdicts),
            not_understood=reading.unread,
        )
        for number, (prompt, reading) in enumerate(zip(script.actions, readings, strict=True))
    )


def _is_met(reading: Reading, share: float) -> bool | None:
    if reading.unread:
        return False
    return share == 1 if reading.facts else None


def _finished(
    path: Path,
    script: Script,
    setting: Setting,
    staging: Staging,
    states: np.ndarray,
    answers: tuple[Answer, ...],
    is_judged: bool,
) -> Directed:
    actors = {who: one[staging.own] for who, one in staging.motions(states).items()}
    replay = setting.replay_with(actors[PLAYER], is_judged=is_judged)
    if replay.recorded:
        times_s = actors[PLAYER].times_s
        actors |= {who: one.at(times_s) for who, one in setting.narrator.actors(replay.recorded).items()}
    return Directed(path=path, actors=actors, answers=answers, replay=replay, script=script, setting=setting)
