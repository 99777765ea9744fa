"""Splits English text into words, and compares words by their stems and their embeddings."""

import functools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import torch
import yaml
from attrs import frozen
from torch import Tensor

from ghostplay_pgm.language.encoder import encode_texts

_WORD = re.compile(r"\w+(?:'\w+)?")
_SUFFIX = re.compile(r"(?<=\w{2})(?:ies|ied|y)$|(?<=\w{3})(?:ing|ed|es|(?<!s)s|e)$")


@frozen
class WordSet:
    """A set of words in which `in` matches any inflection. Use `words` for an exact match."""

    words: frozenset[str]
    stems: frozenset[str]

    @staticmethod
    def from_texts(texts: Iterable[str]) -> "WordSet":
        """Collect all the words of some texts."""
        words = frozenset(word for text in texts for word in split_words(text))
        return WordSet(words, frozenset(map(stem, words)))

    def __contains__(self, word: str) -> bool:
        return stem(word) in self.stems


def split_words(text: str) -> list[str]:
    """Split text into lower-case words, without possessive endings."""
    return [word.removesuffix("'s") for word in _WORD.findall(text.lower().replace("\u2019", "'"))]


def stem(word: str) -> str:
    """Strip a regular suffix, so that "chops", "chopped" and "chopping" are equal."""
    return re.sub(r"(\w)\1$", r"\1", _SUFFIX.sub("", word))


@functools.cache
def word_list(name: str) -> WordSet:
    """Load a list of words from english.yaml: "neutral" (stop words), "unsupported", "landmarks" or "ambiguous"."""
    return WordSet.from_texts([yaml.safe_load(Path(__file__).with_name("english.yaml").read_bytes())[name]])


def find_nearest_word(word: str, candidates: tuple[str, ...], encoder_name: str) -> tuple[str, float]:
    """Return the candidate whose embedding is nearest to a word's, and their cosine similarity."""
    vectors = _embed_candidates(candidates, encoder_name)
    mean = vectors.mean(0)  # subtracted because all of an encoder's vectors have a large component in common
    similarities = torch.cosine_similarity(_embed_words([word], encoder_name) - mean, vectors - mean)
    return candidates[int(similarities.argmax())], float(similarities.max())


@functools.lru_cache(maxsize=2)
def _embed_candidates(candidates: tuple[str, ...], encoder_name: str) -> Tensor:
    """Return the candidates' embeddings, cached because the same candidates are compared with many words."""
    return _embed_words(candidates, encoder_name)


def _embed_words(words: Sequence[str], encoder_name: str) -> Tensor:
    """Return the mean of each word's token embeddings."""
    tokens = encode_texts(words, encoder_name)
    return (tokens.values.float() * tokens.mask[..., None]).sum(1) / tokens.mask.sum(1, keepdim=True)
