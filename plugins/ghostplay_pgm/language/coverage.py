"""Finding the words of an instruction that its reading leaves out.

The aggregator is a closed-set classifier: it names some action for any text, and is as confident of nonsense as of a
caption. So each word is checked against the words that a caption of that action could have.
"""

import re
from collections.abc import Mapping, Sequence

from attrs import evolve, frozen

from ghostplay import Narrator
from ghostplay_pgm.language.lexicon import WordSet, english, nearest_word, words_in
from ghostplay_pgm.language.reader import Reader, Reading

_FILLER = re.compile(r"\b(?:like an?|as if|as though)\b.*?(?=[,;.]|\b(?:and|then|while)\b|$)|\bend(?:s|ing)? up\b")
# The group makes a clause of "a bow" in "after a bow".
_CLAUSE_BREAK = re.compile(r"[,;:.!?&+]|\b(?:before|after) (an? \w+)|\b(?:and|then|while|whilst|but|before|after)\b")
_STEP_BREAK = re.compile(r"\b(?:then|while|whilst|before|after)\b")
_NOUN_OPENING = re.compile(r"\b(?:an?|the|his|her|their|your|my)(?: left| right)?$")
_PLACE_PREPOSITION = re.compile(r"\b(?:from|to|towards?|at|by|for|into|off|over|above|past|near|beside|leaves)\b")
_HAND = re.compile(
    r"\b(?:with|using) (?:\w+ )?(?P<tool>left|right)\b"
    r"|\b(?P<subject>left|right)[- ](?:hand|arm|blade|saber|sabre|sword)\b(?! side| corner| edge)"
)

_NEAR_SIMILARITY = 0.6  # between two words that mean much the same
_AIMED_SWING_WORDS = 2  # the fewest known words that can say what moves, and which way
_SURE = 0.8


def check_reading(text: str, reading: Reading, reader: Reader, narrator: Narrator, encoder: str) -> Reading:
    """Return the reading with the words of `text` that it leaves out, and with no facts if it leaves out all."""
    literal = _FILLER.sub(" ", text.lower())
    facts = _with_stated_stroke(reading.facts, words_in(literal), reader)
    checker = _WordChecker.for_reading(facts, reader, narrator, encoder)
    clauses = filter(None, _CLAUSE_BREAK.split(literal))
    unread = [word for clause in clauses for word in checker.unread_in(words_in(clause))]
    if not facts or set(_content_words(words_in(literal))) <= set(unread):
        return evolve(reading, facts={}, unread=tuple(dict.fromkeys(unread or text.split())))
    unread = unread or _second_action(literal, facts, reader, encoder)
    return evolve(reading, facts=facts, unread=tuple(dict.fromkeys(unread)))


def _with_stated_stroke(facts: Mapping[str, str], words: Sequence[str], reader: Reader) -> Mapping[str, str]:
    """Add a forehand or a backhand that the text names. No caption has one with a direction, so it can go unread."""
    strokes = [stroke for stroke in (reader.facts or {}).get("stroke", ()) if stroke in words]
    return {"stroke": strokes[0], **facts} if strokes and facts.get("kind") == "swing" else facts


def _content_words(words: Sequence[str]) -> list[str]:
    return [word for word in words if word not in english("neutral").words]


@frozen(eq=False, kw_only=True)
class _WordChecker:
    """Judges words against one reading."""

    facts: Mapping[str, str]
    supported: WordSet  # the words of captions with exactly these facts
    same_kind: WordSet  # of any action of this kind
    captioned: WordSet  # of any action
    fact_values: tuple[str, ...]
    encoder: str

    @staticmethod
    def for_reading(facts: Mapping[str, str], reader: Reader, narrator: Narrator, encoder: str) -> "_WordChecker":
        def vocabulary(given: Mapping[str, str]) -> WordSet:
            extra = [words for kind, words in reader.extra_words.items() if given.get("kind", kind) == kind]
            return WordSet.of([*narrator.vocabulary(given), *given.values(), *extra])

        all_facts = reader.facts or {}
        return _WordChecker(
            facts=facts,
            supported=vocabulary({name: facts.get(name, "") for name in all_facts}),
            same_kind=vocabulary({"kind": facts.get("kind", "")}),
            captioned=vocabulary({}),
            fact_values=tuple(value for values in all_facts.values() for value in values),
            encoder=encoder,
        )

    def unread_in(self, clause: Sequence[str]) -> list[str]:
        content = _content_words(clause)
        anchors = sum(word in self.supported and word not in english("ambiguous") for word in content)
        return [
            word
            for index, word in enumerate(clause)
            if word in content and not self._is_read(word, " ".join(clause[:index]), anchors)
        ]

    def _is_read(self, word: str, before: str, anchors: int) -> bool:
        """Judge a word, given its clause up to it and the number of that clause's words that support the reading."""
        is_swing = self.facts.get("kind") == "swing"
        has_course = is_swing and ("direction" in self.facts or "stroke" in self.facts)
        is_aimed_swing = has_course and anchors >= _AIMED_SWING_WORDS
        if is_swing and word in english("landmarks"):
            return bool(_PLACE_PREPOSITION.search(before))
        if word in self.supported and word in english("ambiguous"):
            return is_aimed_swing if is_swing else anchors > 0
        if word in self.supported.words:
            return True
        if word in english("unsupported") or word.endswith("n't") or word.isdigit():
            return False
        if word in self.supported:
            return True
        if is_aimed_swing:
            return self._decorates_swing(word, is_noun=bool(_NOUN_OPENING.search(before)))
        return self._is_synonym(word)

    def _decorates_swing(self, word: str, *, is_noun: bool) -> bool:
        """Allow a figure of speech, as in "sweeps the crumbs to the left", unless it names another action or fact."""
        if word in self.captioned:
            return word in self.same_kind and not word.startswith(self.fact_values)
        if is_noun:
            return True
        nearest, similarity = self._nearest(word)
        return similarity < _NEAR_SIMILARITY or nearest not in english("unsupported")

    def _is_synonym(self, word: str) -> bool:
        if word in self.captioned:  # it belongs to another action
            return False
        nearest, similarity = self._nearest(word)
        is_plain = nearest not in english("unsupported") and nearest not in english("ambiguous")
        return similarity >= _NEAR_SIMILARITY and nearest in self.supported and is_plain

    def _nearest(self, word: str) -> tuple[str, float]:
        return nearest_word(word, (*sorted(english("unsupported").words), *sorted(self.captioned.words)), self.encoder)


def _second_action(text: str, facts: Mapping[str, str], reader: Reader, encoder: str) -> list[str]:
    """Return the words that ask for a second move: a step that contradicts the whole, or the other hand."""
    steps = [step for step in _STEP_BREAK.split(text) if _content_words(words_in(step))]
    if len(steps) > 1:
        for step, reading in zip(steps, reader.read(steps, encoder), strict=True):
            if reading.confidence >= _SURE and _contradicts(reading.facts, facts):
                return words_in(step)
    hands = {match["subject"] or match["tool"]: match[0] for match in _HAND.finditer(text)}
    if len(hands) > 1 and facts.get("hand") in hands:
        return [word for hand, phrase in hands.items() if hand != facts["hand"] for word in words_in(phrase)]
    return []


def _contradicts(part: Mapping[str, str], whole: Mapping[str, str]) -> bool:
    """Check whether a part has a hand or a direction that the whole lacks. "down" is a part of "down-left"."""
    return any(
        set(part[name].split("-")).isdisjoint(whole[name].split("-"))
        for name in ("hand", "direction")
        if name in part and name in whole and whole[name] != "both"
    )
