"""Parses a text instruction into an action code: the vector on which the motion-generating model is conditioned.

An action is one move, such as a swing, and a fact is one of its attributes, such as hand=left. The aggregator is a
small network that pools a frozen text encoder's token embeddings. Usually it is a classifier with one head for each
fact, and the code is the multi-hot vector of its predictions. An aggregator that was trained jointly with the motion
model predicts no facts, and its output is the code itself.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from attrs import field, frozen
from torch import Tensor

from ghostplay import ConfigError, Floats
from ghostplay_pgm.language.aggregator import Aggregator
from ghostplay_pgm.language.encoder import encode_texts
from ghostplay_pgm.layout import FactValues

_FINGERPRINT_TEXT = "swings the left hand up"
_MIN_FINGERPRINT_SIMILARITY = 0.98
_NOT_STATED = 0  # the first class of each fact; its values follow


@frozen(eq=False, kw_only=True)
class ParsedInstruction:
    """The meaning of one instruction.

    Attributes:
        code: The motion model's input.
        facts: The facts that the text states.
        confidence: The classifier's probability that all of the facts are right.
        not_understood: The words that the facts do not account for.
    """

    code: Floats
    facts: Mapping[str, str]
    confidence: float
    not_understood: tuple[str, ...] = ()


@frozen(eq=False, kw_only=True)
class InstructionParser:
    """A frozen text encoder followed by a trained aggregator.

    Attributes:
        aggregator: Pools the encoder's token embeddings.
        encoder_name: The encoder's name on the Hugging Face hub, or its folder.
        encoder_fingerprint: The encoder's embedding of a fixed text, to detect a different encoder.
        fact_values: Each fact's possible values, or None if the aggregator was trained jointly.
        extra_words: For each kind of action, extra words to accept as understood, separated by spaces. The game
            generates training sentences from a fixed vocabulary, and these are the training words outside it.
    """

    aggregator: Aggregator
    encoder_name: str
    encoder_fingerprint: Tensor
    fact_values: FactValues | None
    extra_words: Mapping[str, str] = field(factory=dict)

    def parse(self, texts: Sequence[str], encoder_name: str | None = None) -> list[ParsedInstruction]:
        """Parse each text.

        Args:
            texts: Instructions in English.
            encoder_name: Another location of the same encoder, such as a local folder.

        Raises:
            ConfigError: The encoder is not the one that the aggregator was trained with.
        """
        encoder_name = encoder_name or self.encoder_name
        fingerprint = fingerprint_encoder(encoder_name)
        is_different_encoder = (
            fingerprint.shape != self.encoder_fingerprint.shape
            or torch.cosine_similarity(fingerprint, self.encoder_fingerprint, dim=0) < _MIN_FINGERPRINT_SIMILARITY
        )
        if is_different_encoder:
            raise ConfigError(
                f"{encoder_name}: is not the text encoder that the weights were trained with, {self.encoder_name}"
            )
        with torch.inference_mode():
            tokens = encode_texts([text.lower() for text in texts], encoder_name)[torch.arange(len(texts))]
            outputs = self.aggregator.eval()(tokens.to(self.aggregator.summary.device)).cpu()
        return [self._decode(output) for output in outputs]

    def _decode(self, output: Tensor) -> ParsedInstruction:
        """Convert the aggregator's output for one text into its code, its most probable facts and their probability.

        A jointly trained aggregator's output is the code itself, with no facts and a confidence of 1.
        """
        if self.fact_values is None:
            return ParsedInstruction(code=output.numpy(), facts={}, confidence=1.0)
        facts = {}
        code = []
        confidence = 1.0
        all_logits = split_logits(output, self.fact_values)
        for (name, values), logits in zip(self.fact_values.items(), all_logits, strict=True):
            predicted = int(logits.argmax())
            if predicted != _NOT_STATED:
                facts[name] = values[predicted - 1]
            code += [predicted == index for index in range(1, len(logits))]
            confidence *= float(logits.softmax(0)[predicted])
        return ParsedInstruction(code=np.array(code, np.float32), facts=facts, confidence=confidence)


def fingerprint_encoder(encoder_name: str) -> Tensor:
    """Return an encoder's mean embedding of a fixed text."""
    return encode_texts([_FINGERPRINT_TEXT], encoder_name).values[0].float().mean(0)


def count_classes(fact_values: FactValues) -> list[int]:
    """Return the size of each fact's classification head: one class for "not stated", and one for each value."""
    return [1 + len(values) for values in fact_values.values()]


def split_logits(outputs: Tensor, fact_values: FactValues) -> Sequence[Tensor]:
    """Split the aggregator's outputs into the logits of each fact."""
    return torch.split(outputs, count_classes(fact_values), -1)
