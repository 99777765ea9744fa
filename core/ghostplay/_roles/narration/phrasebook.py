"""Putting facts into varied words. phrases.yaml says how its rules are written."""

import functools
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from attrs import evolve

from ghostplay._types.action import Action
from ghostplay._util.errors import GhostplayError

_USUAL = Path(__file__).with_name("phrases.yaml")
_SLOT = re.compile(r"<([\w+.]+)>")
_FIRST_RULE = "caption"


def worded(action: Action, more: Path | None, rng: np.random.Generator) -> Action:
    rules = _rules(more)

    def expand(name: str) -> tuple[str, set[str]] | None:
        """A phrase and the facts that it says, or None if the rule needs a fact that the action lacks."""
        phrases, about = rules[name], []
        if isinstance(phrases, dict):
            about = name.partition(".")[0].split("+")
            phrases = phrases.get(" ".join(action.facts.get(fact, "") for fact in about), [])
        for index in rng.permutation(len(phrases)).tolist():
            pieces, said = _SLOT.split(phrases[index]), set(about)
            for slot in range(1, len(pieces), 2):
                if (found := expand(pieces[slot])) is None:
                    break
                pieces[slot], said = found[0], said | found[1]
            else:
                return "".join(pieces), said
        return None

    if (found := expand(_FIRST_RULE)) is None:
        raise GhostplayError(f"{more or _USUAL}: has no phrase for the facts {dict(action.facts)}")
    text = re.sub(r"\ba (?=[aeiou])", "an ", " ".join(found[0].split()).replace(" ,", ","))
    return evolve(action, text=text, facts={name: value for name, value in action.facts.items() if name in found[1]})


def phrases_for(facts: Mapping[str, str], more: Path | None) -> set[str]:
    """Collect the pieces of text that could be in a caption of an action with these facts.

    A fact that is not given may have any value.
    """
    rules = _rules(more)
    pieces: set[str] = set()
    seen = {_FIRST_RULE}
    waiting = [_FIRST_RULE]
    while waiting:
        name = waiting.pop()
        for phrase in _alternatives(name, rules[name], facts):
            parts = _SLOT.split(phrase)
            pieces.update(parts[::2])
            waiting += set(parts[1::2]) - seen
            seen.update(parts[1::2])
    return pieces


def _alternatives(name: str, rule: list[str] | dict[str, list[str]], facts: Mapping[str, str]) -> list[str]:
    """List a rule's phrases that do not contradict the facts."""
    if isinstance(rule, list):
        return rule
    about = name.partition(".")[0].split("+")
    return [
        phrase
        for key, phrases in rule.items()
        if all(facts.get(fact, value) == value for fact, value in zip(about, key.split(" "), strict=False))
        for phrase in phrases
    ]


@functools.cache
def _rules(more: Path | None) -> dict[str, Any]:
    books = [yaml.load(path.read_text(encoding="utf-8"), yaml.BaseLoader) for path in (_USUAL, more) if path]
    return dict(functools.reduce(_merged, books))


def _merged(ours: Any, theirs: Any) -> Any:
    if isinstance(ours, list):
        return ours + theirs
    return ours | {key: _merged(ours[key], value) if key in ours else value for key, value in theirs.items()}
