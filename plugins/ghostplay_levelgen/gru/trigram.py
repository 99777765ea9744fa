"""The baseline: a trigram with interpolated Kneser-Ney smoothing."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ghostplay_levelgen.gru.corpus import Text
from ghostplay_levelgen.gru.network import OTHER

_DISCOUNT = 0.75


def trigram_perplexity(train: Sequence[Text], test: Sequence[Text], letters: int) -> float:
    followers: dict[tuple[int, ...], Counter[int]] = defaultdict(Counter)
    for *context, letter in _trigrams(train):
        for start in range(3):  # a shorter context counts each longer one that leads to the letter once
            seen = followers[tuple(context[start:])]
            seen[letter] += 1
            if seen[letter] > 1:
                break
    totals, surprises = {context: seen.total() for context, seen in followers.items()}, []
    for *context, letter in _trigrams(test):
        chance = 1 / letters
        for key in (), (context[1],), tuple(context):
            if key in totals:
                seen = followers[key]
                chance = (max(seen[letter] - _DISCOUNT, 0) + _DISCOUNT * len(seen) * chance) / totals[key]
        surprises.append(-math.log(chance))
    return math.exp(sum(surprises) / len(surprises))


def _trigrams(texts: Sequence[Text]) -> Iterator[tuple[int, int, int]]:
    for text in texts:
        letters = [OTHER, OTHER, *text.letters.tolist()]
        yield from zip(letters, letters[1:], letters[2:], strict=False)
