"""Reading an instruction, with the encoder and the aggregator together."""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from attrs import field, frozen
from torch import Tensor

from ghostplay import ConfigError, Floats
from ghostplay_pgm.language.aggregator import Aggregator
from ghostplay_pgm.language.encoder import encoded

_PROBE = "swings the left hand up"
_LEAST_LIKENESS = 0.98


@frozen(eq=False, kw_only=True)
class Reading:
    code: Floats  # for the animation model
    facts: Mapping[str, str]  # what the words were taken to say; none where the aggregator learned with the animation
    confidence: float  # that all of those are right
    unread: tuple[str, ...] = ()  # the words that those facts do not account for


@frozen(eq=False, kw_only=True)
class Reader:
    aggregator: Aggregator
    encoder: str
    probe: Tensor  # what the encoder makes of one text, to know it again
    facts: Mapping[str, tuple[str, ...]] | None  # that the aggregator names, each also as unsaid; None for a bare code
    # By kind of action, the words of its captions that the game's narrator never uses, with spaces between them
    extra_words: Mapping[str, str] = field(factory=dict)

    def read(self, texts: Sequence[str], encoder: str | None = None) -> list[Reading]:
        """`encoder` is another name for its own, such as a folder's."""
        probe = probe_of(encoder := encoder or self.encoder)
        if probe.shape != self.probe.shape or torch.cosine_similarity(probe, self.probe, dim=0) < _LEAST_LIKENESS:
            raise ConfigError(f"{encoder}: is not the text encoder that the weights learned with, {self.encoder}")
        with torch.inference_mode():
            tokens = encoded([text.lower() for text in texts], encoder)[torch.arange(len(texts))]
            outputs = self.aggregator.eval()(tokens.to(self.aggregator.summary.device)).cpu()
        return [self._reading(row) for row in outputs]

    def _reading(self, outputs: Tensor) -> Reading:
        if self.facts is None:
            return Reading(code=outputs.numpy(), facts={}, confidence=1.0)
        said, code, confidence = dict[str, str](), [], 1.0
        for (name, values), logits in zip(self.facts.items(), split(outputs, self.facts), strict=True):
            choice = int(logits.argmax())
            said |= {name: values[choice - 1]} if choice else {}
            code += [choice == number for number in range(1, len(logits))]
            confidence *= float(logits.softmax(0)[choice])
        return Reading(code=np.array(code, np.float32), facts=said, confidence=confidence)


def probe_of(encoder: str) -> Tensor:
    return encoded([_PROBE], encoder).values[0].float().mean(0)


def split(outputs: Tensor, facts: Mapping[str, tuple[str, ...]]) -> Sequence[Tensor]:
    """Each fact's logits: for unsaid, and then for its values."""
    return torch.split(outputs, [1 + len(values) for values in facts.values()], -1)
