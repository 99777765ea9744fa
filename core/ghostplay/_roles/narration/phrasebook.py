"""Generate varied captions for actions (movements, such as a swing or a duck) from a context-free grammar.

An action's facts are its categorical properties, such as {"kind": "swing", "hand": "left"}.

A rule is a list of phrases, in which <name> refers to another rule. A rule may instead choose its phrases by the
action's facts. For example, a rule named "hand+size" is a mapping from keys such as "left big" to lists of phrases. A
caption that uses this rule is said to state the facts "hand" and "size".

`game_phrases` is a YAML file of a game's own rules, which are added to the built-in ones.
"""

import functools
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import yaml
from attrs import evolve

from ghostplay._types.action import Action
from ghostplay._util.errors import FileError

_Rule: TypeAlias = list[str] | dict[str, list[str]]  # phrases, or phrases keyed by the values of some facts

_BUILT_IN_PHRASES = Path(__file__).with_name("phrases.yaml")
_REFERENCE = re.compile(r"<([\w+.]+)>")  # splitting by it puts text at even indices and rules' names at odd ones
_START_RULE = "caption"


class _Expansion(NamedTuple):
    """The text that a rule or a phrase expands to, and the names of the facts that the text states."""

    text: str
    stated_facts: set[str]


def generate_caption(action: Action, game_phrases: Path | None, rng: np.random.Generator) -> Action:
    """Return a copy of an action with a random caption, and with only the facts that the caption states.

    Raises:
        FileError: The grammar has no caption for the action's facts.
    """
    expansion = _expand_rule(_START_RULE, _load_rules(game_phrases), action.facts, rng)
    if expansion is None:
        raise FileError(f"{game_phrases or _BUILT_IN_PHRASES}: has no phrase for the facts {dict(action.facts)}")
    text = " ".join(expansion.text.split()).replace(" ,", ",")
    text = re.sub(r"\ba (?=[aeiou])", "an ", text)
    facts = {name: value for name, value in action.facts.items() if name in expansion.stated_facts}
    return evolve(action, text=text, facts=facts)


def _expand_rule(
    name: str, rules: Mapping[str, _Rule], facts: Mapping[str, str], rng: np.random.Generator
) -> _Expansion | None:
    """Expand a random phrase of a rule, with backtracking. Return None if no phrase fits the facts."""
    rule = rules[name]
    key_facts = []
    if isinstance(rule, dict):
        key_facts = _key_facts(name)
        phrases = rule.get(" ".join(facts.get(fact, "") for fact in key_facts), [])
    else:
        phrases = rule
    for index in rng.permutation(len(phrases)).tolist():
        expansion = _expand_phrase(phrases[index], rules, facts, rng)
        if expansion is not None:
            return _Expansion(expansion.text, expansion.stated_facts.union(key_facts))
    return None


def _expand_phrase(
    phrase: str, rules: Mapping[str, _Rule], facts: Mapping[str, str], rng: np.random.Generator
) -> _Expansion | None:
    """Expand each <rule> in a phrase. Return None if one of them cannot be expanded."""
    parts = _REFERENCE.split(phrase)
    stated_facts: set[str] = set()
    for index in range(1, len(parts), 2):
        expansion = _expand_rule(parts[index], rules, facts, rng)
        if expansion is None:
            return None
        parts[index] = expansion.text
        stated_facts |= expansion.stated_facts
    return _Expansion("".join(parts), stated_facts)


def possible_phrases(facts: Mapping[str, str], game_phrases: Path | None) -> set[str]:
    """Return every piece of text that a caption with these facts could contain. An omitted fact may have any value."""
    rules = _load_rules(game_phrases)
    texts: set[str] = set()
    seen = {_START_RULE}
    pending = [_START_RULE]
    while pending:
        name = pending.pop()
        for phrase in _consistent_phrases(name, rules[name], facts):
            parts = _REFERENCE.split(phrase)
            texts.update(parts[::2])
            pending += set(parts[1::2]) - seen
            seen.update(parts[1::2])
    return texts


def _consistent_phrases(name: str, rule: _Rule, facts: Mapping[str, str]) -> list[str]:
    """Return a rule's phrases that do not contradict the facts."""
    if isinstance(rule, list):
        return rule
    consistent = []
    for key, phrases in rule.items():
        required = zip(_key_facts(name), key.split(" "), strict=False)
        if all(facts.get(fact, value) == value for fact, value in required):
            consistent += phrases
    return consistent


def _key_facts(rule_name: str) -> list[str]:
    """Return the facts that a rule is keyed by, such as ["hand", "size"] for a rule named "hand+size.noun"."""
    return rule_name.partition(".")[0].split("+")


@functools.cache
def _load_rules(game_phrases: Path | None) -> dict[str, _Rule]:
    """Load the built-in rules, merged with a game's."""
    paths = [path for path in (_BUILT_IN_PHRASES, game_phrases) if path]
    grammars = [yaml.load(path.read_text(encoding="utf-8"), yaml.BaseLoader) for path in paths]
    return dict(functools.reduce(_merge, grammars))


def _merge(base: Any, extra: Any) -> Any:
    """Merge nested dicts recursively, concatenating their lists."""
    if isinstance(base, list):
        return base + extra
    return base | {key: _merge(base[key], value) if key in base else value for key, value in extra.items()}
