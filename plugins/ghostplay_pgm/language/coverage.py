"""Finds the words of a text instruction, such as "swing the left hand down", that the parser did not understand.

The parser is a closed-set classifier: for any text it predicts the facts (attributes) of one move, such as kind=swing,
hand=left or stroke=forehand. It was trained on captions, which are sentences that describe moves, and it is as
confident about nonsense as about a real caption. So each word is checked against the words that a caption of the
predicted move could contain. A word that passes is "covered".

`word_list` loads a fixed list of English words as a `WordSet`. `word in word_set` matches any inflection, and
`word in word_set.words` only the exact word.
"""

import re
from collections.abc import Mapping, Sequence

from attrs import evolve, frozen

from ghostplay import Narrator
from ghostplay_pgm.language.lexicon import WordSet, find_nearest_word, split_words, word_list
from ghostplay_pgm.language.parser import InstructionParser, ParsedInstruction

# Similes and idioms, whose words are not meant literally.
_FIGURATIVE = re.compile(r"\b(?:like an?|as if|as though)\b.*?(?=[,;.]|\b(?:and|then|while)\b|$)|\bend(?:s|ing)? up\b")
# The capture group makes "a bow" in "after a bow" a separate clause.
_CLAUSE_BREAK = re.compile(r"[,;:.!?&+]|\b(?:before|after) (an? \w+)|\b(?:and|then|while|whilst|but|before|after)\b")
# A step is one of several moves that a text asks for in sequence or at once.
_STEP_BREAK = re.compile(r"\b(?:then|while|whilst|before|after)\b")
_ENDS_IN_DETERMINER = re.compile(r"\b(?:an?|the|his|her|their|your|my)(?: left| right)?$")
_PLACE_PREPOSITION = re.compile(r"\b(?:from|to|towards?|at|by|for|into|off|over|above|past|near|beside|leaves)\b")
_HAND_PHRASE = re.compile(
    r"\b(?:with|using) (?:\w+ )?(?P<tool>left|right)\b"
    r"|\b(?P<subject>left|right)[- ](?:hand|arm|blade|saber|sabre|sword)\b(?! side| corner| edge)"
)

_SYNONYM_SIMILARITY = 0.6
_MIN_SWING_KEYWORDS = 2  # it takes two words to say what moves, and in which direction
_MIN_STEP_CONFIDENCE = 0.8  # a step that is parsed with less confidence is not counted as a second move


def check_coverage(
    text: str, parsed: ParsedInstruction, parser: InstructionParser, narrator: Narrator, encoder_name: str
) -> ParsedInstruction:
    """Return `parsed` with `not_understood` filled in, and with no facts if no word was understood.

    Similes and idioms are ignored. If all the other words are covered but the text asks for a second move, the words of
    that move are reported instead, since one instruction can ask for only one move.

    Args:
        text: The instruction.
        parsed: The parser's result for it.
        parser: The parser that gave that result.
        narrator: The game's writer of captions, which lists the words that it can use for given facts.
        encoder_name: The text encoder with which to find synonyms.
    """
    literal = _FIGURATIVE.sub(" ", text.lower())
    words = split_words(literal)
    facts = _add_stated_stroke(parsed.facts, words, parser)
    checker = _WordChecker.for_facts(facts, parser, narrator, encoder_name)
    clauses = filter(None, _CLAUSE_BREAK.split(literal))
    uncovered = [word for clause in clauses for word in checker.find_uncovered(split_words(clause))]
    is_nothing_understood = not facts or set(_content_words(words)) <= set(uncovered)
    if is_nothing_understood:
        return evolve(parsed, facts={}, not_understood=tuple(dict.fromkeys(uncovered or text.split())))
    uncovered = uncovered or _find_second_action(literal, facts, parser, encoder_name)
    return evolve(parsed, facts=facts, not_understood=tuple(dict.fromkeys(uncovered)))


def _add_stated_stroke(facts: Mapping[str, str], words: Sequence[str], parser: InstructionParser) -> Mapping[str, str]:
    """Return the facts, adding a swing's stroke ("forehand" or "backhand") if the text names one.

    The parser can miss it, because no training caption gives both a stroke and a direction.
    """
    strokes = [stroke for stroke in (parser.fact_values or {}).get("stroke", ()) if stroke in words]
    return {"stroke": strokes[0], **facts} if strokes and facts.get("kind") == "swing" else facts


def _content_words(words: Sequence[str]) -> list[str]:
    """Remove the stop words."""
    return [word for word in words if word not in word_list("neutral").words]


@frozen(eq=False, kw_only=True)
class _WordChecker:
    """Decides which words a predicted set of facts accounts for."""

    facts: Mapping[str, str]
    matching_words: WordSet  # from captions with exactly these facts
    same_kind_words: WordSet  # from captions of this kind of move, such as any swing
    all_words: WordSet  # from all captions
    all_fact_values: tuple[str, ...]  # every value of every fact, such as "left" and "down"
    encoder_name: str  # the text encoder that finds synonyms

    @staticmethod
    def for_facts(
        facts: Mapping[str, str], parser: InstructionParser, narrator: Narrator, encoder_name: str
    ) -> "_WordChecker":
        """Build the vocabularies for these facts."""

        def vocabulary(required: Mapping[str, str]) -> WordSet:
            """Return the words that a caption of a move with the `required` facts can contain."""
            # `extra_words` has, for each kind of move, the training words that the narrator does not list.
            extra = [words for kind, words in parser.extra_words.items() if required.get("kind", kind) == kind]
            return WordSet.from_texts([*narrator.vocabulary(required), *required.values(), *extra])

        fact_values = parser.fact_values or {}
        # In `required`, an omitted fact may have any value, and "" means that a caption does not state the fact.
        return _WordChecker(
            facts=facts,
            matching_words=vocabulary({name: facts.get(name, "") for name in fact_values}),
            same_kind_words=vocabulary({"kind": facts.get("kind", "")}),
            all_words=vocabulary({}),
            all_fact_values=tuple(value for values in fact_values.values() for value in values),
            encoder_name=encoder_name,
        )

    def find_uncovered(self, clause: Sequence[str]) -> list[str]:
        """Return the content words of a clause that the facts do not account for."""
        content = _content_words(clause)
        keyword_count = sum(word in self.matching_words and word not in word_list("ambiguous") for word in content)
        return [
            word
            for index, word in enumerate(clause)
            if word in content and not self._is_covered(word, " ".join(clause[:index]), keyword_count)
        ]

    def _is_covered(self, word: str, preceding_text: str, keyword_count: int) -> bool:
        """Return whether the facts account for a word.

        A matching word is one that a caption with these facts can contain. A swing is explicit if the facts give its
        direction or stroke, and the clause has at least two unambiguous matching words. The first of these rules that
        applies decides.

        1. In a swing, a body part such as "hip" (the list "landmarks") is covered only as a place, as in "to the hip".
        2. A matching word that could also name another move, such as "throw" (the list "ambiguous"), is covered only in
           an explicit swing, or in another kind of move whose clause has an unambiguous matching word.
        3. An exact match is covered.
        4. A number, a negation or a move that cannot be asked for (the list "unsupported") is not covered.
        5. An inflection of a matching word is covered.
        6. Any other word is covered in an explicit swing if it only embellishes the swing, and elsewhere if it is a
           synonym of a matching word.

        Args:
            word: The word to check.
            preceding_text: The words before it in its clause.
            keyword_count: The number of unambiguous words in that clause that match the facts.
        """
        is_swing = self.facts.get("kind") == "swing"
        has_direction = "direction" in self.facts or "stroke" in self.facts
        is_explicit_swing = is_swing and has_direction and keyword_count >= _MIN_SWING_KEYWORDS
        if is_swing and word in word_list("landmarks"):
            return bool(_PLACE_PREPOSITION.search(preceding_text))
        if word in self.matching_words and word in word_list("ambiguous"):
            return is_explicit_swing if is_swing else keyword_count > 0
        if word in self.matching_words.words:  # an exact match outranks the list of unsupported words
            return True
        if word in word_list("unsupported") or word.endswith("n't") or word.isdigit():
            return False
        if word in self.matching_words:
            return True
        if is_explicit_swing:
            return self._is_figure_of_speech(word, is_noun=bool(_ENDS_IN_DETERMINER.search(preceding_text)))
        return self._is_synonym(word)

    def _is_figure_of_speech(self, word: str, *, is_noun: bool) -> bool:
        """Return whether a word only embellishes a swing, as in "sweeps the crumbs to the left".

        A word that captions use qualifies if a swing's caption can have it and it names no fact's value, such as
        another direction. Any other word qualifies if it is a noun, or is not a synonym of something that cannot be
        asked for.
        """
        if word in self.all_words:
            return word in self.same_kind_words and not word.startswith(self.all_fact_values)
        if is_noun:
            return True
        nearest, similarity = self._find_nearest(word)
        return similarity < _SYNONYM_SIMILARITY or nearest not in word_list("unsupported")

    def _is_synonym(self, word: str) -> bool:
        """Return whether a word that no caption uses is close in meaning to one that matches the facts."""
        if word in self.all_words:  # it belongs to another move
            return False
        nearest, similarity = self._find_nearest(word)
        is_unambiguous = nearest not in word_list("unsupported") and nearest not in word_list("ambiguous")
        return similarity >= _SYNONYM_SIMILARITY and nearest in self.matching_words and is_unambiguous

    def _find_nearest(self, word: str) -> tuple[str, float]:
        """Return the most similar word in the "unsupported" list or in any caption, and its similarity."""
        candidates = (*sorted(word_list("unsupported").words), *sorted(self.all_words.words))
        return find_nearest_word(word, candidates, self.encoder_name)


def _find_second_action(text: str, facts: Mapping[str, str], parser: InstructionParser, encoder_name: str) -> list[str]:
    """Return the words that ask for a second move, or an empty list if there are none.

    The text is split into steps at words such as "then" and "while", and each step is parsed alone. The first step that
    confidently contradicts the hand or direction in `facts` is returned. Failing that, if the text names both hands
    separately, as in "with the left ... with the right", the result is the phrase for the hand that `facts` does not
    give.
    """
    steps = [step for step in _STEP_BREAK.split(text) if _content_words(split_words(step))]
    if len(steps) > 1:
        for step, parsed in zip(steps, parser.parse(steps, encoder_name), strict=True):
            if parsed.confidence >= _MIN_STEP_CONFIDENCE and _contradicts(parsed.facts, facts):
                return split_words(step)
    phrases = {match["subject"] or match["tool"]: match[0] for match in _HAND_PHRASE.finditer(text)}
    if len(phrases) > 1 and facts.get("hand") in phrases:
        return [word for hand, phrase in phrases.items() if hand != facts["hand"] for word in split_words(phrase)]
    return []


def _contradicts(step_facts: Mapping[str, str], facts: Mapping[str, str]) -> bool:
    """Return whether a step has another hand or direction than the whole text. "down" agrees with "down-left".

    Either hand agrees with "both" in the whole text's facts.
    """
    return any(
        set(step_facts[name].split("-")).isdisjoint(facts[name].split("-"))
        for name in ("hand", "direction")
        if name in step_facts and name in facts and facts[name] != "both"
    )
