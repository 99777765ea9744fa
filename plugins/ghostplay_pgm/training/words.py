"""Teaching the aggregator to name the facts that a caption says."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import torch
from attrs import field, frozen
from torch.nn import functional

from ghostplay import Action, Narrator, within
from ghostplay_pgm.design import TransformerConfig
from ghostplay_pgm.language.aggregator import Aggregator
from ghostplay_pgm.language.encoder import encoded
from ghostplay_pgm.language.lexicon import WordSet
from ghostplay_pgm.language.reader import Reader, probe_of, split
from ghostplay_pgm.storage import save_reader
from ghostplay_pgm.training.descent import Descent

_BY_KIND, _BY_FACTS = 0.4, 0.3  # a group is drawn as often as this power of its count, so that rare ones are met
_SMOOTHING = 0.02


@frozen(kw_only=True)
class AggregatorConfig(Descent):
    encoder: str = "google-t5/t5-large"  # a name on the Hugging Face hub, or a folder
    stack: TransformerConfig = field(factory=lambda: TransformerConfig(width=1024, layers=4, heads=8))
    # The paper's way: the aggregator learns with the animation, from its loss. It needs no facts and no `steps`.
    joint: bool = True
    captions: int = within(20_000, 1, 1e9)  # how many to learn from, unless joint
    dropout: float = within(0.1, 0, 0.9)

    def train(
        self,
        folder: Path,
        actions: Sequence[Action],
        facts: Mapping[str, tuple[str, ...]],
        narrator: Narrator,
        device: torch.device,
    ) -> Iterator[tuple[int, float]]:
        """A generated caption is worded anew each time that it is drawn."""
        rng = np.random.default_rng(self.seed)
        drawn = (actions[row] for row in rng.choice(len(actions), self.captions, p=_chances(actions)))
        captions = [narrator.caption(one, rng) if one.is_generated else one for one in drawn]
        tokens = encoded([one.text.lower() for one in captions], self.encoder)
        wanted = torch.tensor([[(None, *facts[name]).index(one.facts.get(name)) for name in facts] for one in captions])
        torch.manual_seed(self.seed)
        outputs = sum(1 + len(values) for values in facts.values())
        aggregator = Aggregator(self.stack, tokens.values.shape[-1], outputs, self.dropout).to(device)
        reader = Reader(
            aggregator=aggregator,
            encoder=self.encoder,
            probe=probe_of(self.encoder),
            facts=facts,
            extra_words=_extra_words(captions, narrator),
        )

        def loss(rng: np.random.Generator) -> torch.Tensor:
            rows = torch.from_numpy(rng.integers(len(captions), size=self.batch))
            pairs = zip(split(aggregator(tokens[rows].to(device)), facts), wanted[rows].T.to(device), strict=True)
            return torch.stack([functional.cross_entropy(*pair, label_smoothing=_SMOOTHING) for pair in pairs]).mean()

        for report in self.run(folder / "words", aggregator, loss):
            save_reader(folder, reader)
            yield report


def _extra_words(captions: Sequence[Action], narrator: Narrator) -> dict[str, str]:
    """Collect, for each kind of action, the words of its captions that the narrator's vocabulary lacks."""
    extra_words = {}
    for kind in sorted({caption.facts.get("kind", "") for caption in captions}):
        used = WordSet.of(caption.text for caption in captions if caption.facts.get("kind", "") == kind)
        if words := used.words - WordSet.of(narrator.vocabulary({"kind": kind})).words:
            extra_words[kind] = " ".join(sorted(words))
    return extra_words


def _chances(actions: Sequence[Action]) -> list[float]:
    keys = [tuple(sorted(one.facts.items())) for one in actions]
    kinds, alike, within_kind = [one.facts.get("kind") for one in actions], Counter(keys), Counter[str | None]()
    weights = np.array([alike[key] ** (_BY_FACTS - 1) for key in keys])
    for kind, weight in zip(kinds, weights, strict=True):
        within_kind[kind] += weight
    counts = Counter(kinds)
    weights *= [counts[kind] ** _BY_KIND / within_kind[kind] for kind in kinds]
    return list(weights / weights.sum())
