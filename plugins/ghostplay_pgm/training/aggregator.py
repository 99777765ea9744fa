"""Trains the text aggregator, a small network on a frozen text encoder, to classify captions.

An action is one move in a game, such as a swing, and its caption is a sentence that describes it. The labels are the
action's facts, such as kind=swing and hand=left, and the aggregator has one classification head for each. A game's
narrator generates captions from templates.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from attrs import field, frozen
from torch.nn import functional

from ghostplay import Action, Narrator, within
from ghostplay_pgm.config import TransformerConfig
from ghostplay_pgm.language.aggregator import Aggregator
from ghostplay_pgm.language.encoder import encode_texts
from ghostplay_pgm.language.lexicon import WordSet
from ghostplay_pgm.language.parser import InstructionParser, count_classes, fingerprint_encoder, split_logits
from ghostplay_pgm.layout import FactValues
from ghostplay_pgm.storage import save_parser
from ghostplay_pgm.training.optimisation import OptimiserConfig

# A group of actions is sampled in proportion to this power of its size, which oversamples rare groups.
_KIND_EXPONENT = 0.4  # for the actions of one kind
_FACTS_EXPONENT = 0.3  # for the actions with identical facts, within a kind
_LABEL_SMOOTHING = 0.02


@frozen(kw_only=True)
class AggregatorConfig(OptimiserConfig):
    """The aggregator's architecture and training. The optimiser's settings are inherited.

    Attributes:
        encoder: The frozen text encoder: a name on the Hugging Face hub, or a folder.
        stack: The size of the aggregator's transformer.
        joint: Train the aggregator end to end with the motion model that it conditions (Menapace et al., 2024), and not
            as a classifier. The labels and `steps` are then unused.
        captions: The number of captions to train on, unless `joint` is set.
        dropout: The dropout probability on the encoder's embeddings.
    """

    encoder: str = "google-t5/t5-large"
    stack: TransformerConfig = field(factory=lambda: TransformerConfig(width=1024, layers=4, heads=8))
    joint: bool = True
    captions: int = within(20_000, 1, 1e9)
    dropout: float = within(0.1, 0, 0.9)

    def train(
        self, folder: Path, actions: Sequence[Action], fact_values: FactValues, narrator: Narrator, device: torch.device
    ) -> Iterator[tuple[int, float]]:
        """Train the classifier, save it in `folder`, and yield (step, mean loss) at each report.

        `captions` actions are drawn with replacement, favouring rare ones. If an action's caption came from templates
        (`is_generated`), the narrator writes a new random one for each draw. A caption that a person wrote is kept.
        `fact_values` gives each fact's classes.
        """
        rng = np.random.default_rng(self.seed)
        sampled = [actions[row] for row in rng.choice(len(actions), self.captions, p=_balanced_probabilities(actions))]
        captions = [narrator.caption(action, rng) if action.is_generated else action for action in sampled]
        tokens = encode_texts([caption.text.lower() for caption in captions], self.encoder)
        labels = torch.tensor([_class_labels(caption, fact_values) for caption in captions])

        torch.manual_seed(self.seed)
        output_size = sum(count_classes(fact_values))
        aggregator = Aggregator(self.stack, tokens.values.shape[-1], output_size, self.dropout).to(device)
        parser = InstructionParser(
            aggregator=aggregator,
            encoder_name=self.encoder,
            encoder_fingerprint=fingerprint_encoder(self.encoder),
            fact_values=fact_values,
            extra_words=_collect_extra_words(captions, narrator),
        )

        def loss(rng: np.random.Generator) -> torch.Tensor:
            """Return the cross-entropy on a random batch, averaged over the facts."""
            rows = torch.from_numpy(rng.integers(len(captions), size=self.batch))
            logits_by_fact = split_logits(aggregator(tokens[rows].to(device)), fact_values)
            losses = [
                functional.cross_entropy(logits, targets, label_smoothing=_LABEL_SMOOTHING)
                for logits, targets in zip(logits_by_fact, labels[rows].T.to(device), strict=True)
            ]
            return torch.stack(losses).mean()

        for report in self.optimise(folder / "words", aggregator, loss):
            save_parser(folder, parser)
            yield report


def _class_labels(caption: Action, fact_values: FactValues) -> list[int]:
    """Return a caption's class for each fact, which is 0 if it does not state the fact."""
    return [(None, *values).index(caption.facts.get(name)) for name, values in fact_values.items()]


def _collect_extra_words(captions: Sequence[Action], narrator: Narrator) -> dict[str, str]:
    """Collect, for each kind of action, the words of its captions that the narrator's templates cannot produce.

    They are saved with the classifier, so that an instruction that uses them counts as understood.
    """
    extra_words = {}
    for kind in sorted({caption.facts.get("kind", "") for caption in captions}):
        used = WordSet.from_texts(caption.text for caption in captions if caption.facts.get("kind", "") == kind)
        words = used.words - WordSet.from_texts(narrator.vocabulary({"kind": kind})).words
        if words:
            extra_words[kind] = " ".join(sorted(words))
    return extra_words


def _balanced_probabilities(actions: Sequence[Action]) -> list[float]:
    """Return sampling probabilities that partly balance the kinds of action, and the sets of facts within each kind."""
    fact_sets = [tuple(sorted(action.facts.items())) for action in actions]
    fact_set_counts = Counter(fact_sets)
    weights = np.array([fact_set_counts[fact_set] ** (_FACTS_EXPONENT - 1) for fact_set in fact_sets])

    kinds = [action.facts.get("kind") for action in actions]
    kind_counts = Counter(kinds)
    kind_weights = defaultdict[str | None, float](float)
    for kind, weight in zip(kinds, weights, strict=True):
        kind_weights[kind] += weight
    weights *= [kind_counts[kind] ** _KIND_EXPONENT / kind_weights[kind] for kind in kinds]
    return list(weights / weights.sum())
