"""Splitting English text into words, and comparing words by their stems and meanings."""

import functools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import torch
import yaml
from attrs import frozen
from torch import Tensor

from ghostplay_pgm.language.encoder import encoded

_WORD = re.compile(r"\w+(?:'\w+)?")
_ENDING = re.compile(r"(?<=\w{2})(?:ies|ied|y)$|(?<=\w{3})(?:ing|ed|es|(?<!s)s|e)$")


@frozen
class WordSet:
    """Words that match in any inflection."""

    words: frozenset[str]
    stems: frozenset[str]

    @staticmethod
    def of(texts: Iterable[str]) -> "WordSet":
        words = frozenset(word for text in texts for word in words_in(text))
        return WordSet(words, frozenset(map(stem, words)))

    def __contains__(self, word: str) -> bool:
        return stem(word) in self.stems


def words_in(text: str) -> list[str]:
    """Split text into lower-case words, without possessive endings."""
    return [word.removesuffix("'s") for word in _WORD.findall(text.lower().replace("\u2019", "'"))]


def stem(word: str) -> str:
    """Strip a regular ending, so that "chops", "chopped" and "chopping" agree."""
    return re.sub(r"(\w)\1$", r"\1", _ENDING.sub("", word))


@functools.cache
def english(name: str) -> WordSet:
    """Load one of the lists in english.yaml."""
    return WordSet.of([yaml.safe_load(Path(__file__).with_name("english.yaml").read_bytes())[name]])


def nearest_word(word: str, candidates: tuple[str, ...], encoder: str) -> tuple[str, float]:
    """Find the candidate that is nearest in meaning, and its cosine similarity."""
    vectors = _candidate_vectors(candidates, encoder)
    centre = vectors.mean(0)  # an encoder's vectors share a large common part
    similarities = torch.cosine_similarity(_vectors([word], encoder) - centre, vectors - centre)
    return candidates[int(similarities.argmax())], float(similarities.max())


@functools.lru_cache(maxsize=2)
def _candidate_vectors(candidates: tuple[str, ...], encoder: str) -> Tensor:
    return _vectors(candidates, encoder)


def _vectors(words: Sequence[str], encoder: str) -> Tensor:
    tokens = encoded(words, encoder)
    return (tokens.values.float() * tokens.is_there[..., None]).sum(1) / tokens.is_there.sum(1, keepdim=True)
