"""The baseline for the GRU: a trigram language model with interpolated Kneser-Ney smoothing."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ghostplay_levelgen.gru.corpus import TokenSequence
from ghostplay_levelgen.gru.network import UNKNOWN_TOKEN

_DISCOUNT = 0.75


def trigram_perplexity(train: Sequence[TokenSequence], test: Sequence[TokenSequence], vocabulary_size: int) -> float:
    """Fit a trigram model to `train`, and return its perplexity on `test`."""
    counts_by_context: dict[tuple[int, ...], Counter[int]] = defaultdict(Counter)
    for first, second, token in _iterate_trigrams(train):
        # A shorter context holds continuation counts: one for each longer context that leads to the token.
        for context in (first, second), (second,), ():
            counts = counts_by_context[context]
            counts[token] += 1
            if counts[token] > 1:
                break
    totals = {context: counts.total() for context, counts in counts_by_context.items()}
    losses = []
    for first, second, token in _iterate_trigrams(test):
        probability = 1 / vocabulary_size
        for context in (), (second,), (first, second):
            if context in totals:
                counts = counts_by_context[context]
                backoff = _DISCOUNT * len(counts) * probability
                probability = (max(counts[token] - _DISCOUNT, 0) + backoff) / totals[context]
        losses.append(-math.log(probability))
    return math.exp(sum(losses) / len(losses))


def _iterate_trigrams(sequences: Sequence[TokenSequence]) -> Iterator[tuple[int, int, int]]:
    """Yield every token with the two before it. Each sequence's start is padded with UNKNOWN_TOKEN."""
    for sequence in sequences:
        tokens = [UNKNOWN_TOKEN, UNKNOWN_TOKEN, *sequence.tokens.tolist()]
        yield from zip(tokens, tokens[1:], tokens[2:], strict=False)
