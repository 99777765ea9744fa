"""Training the GRU."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from attrs import frozen
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from ghostplay import Flow, GhostplayError, SupportsFlow, Trainer, TrainingReport, component, within
from ghostplay.learning import arrays_of, seed_step, train_loop
from ghostplay_levelgen.gru.corpus import Text, corpus_of, levels_in
from ghostplay_levelgen.gru.network import TIMINGS, Network
from ghostplay_levelgen.gru.trigram import trigram_perplexity

_PADDING = -100  # which the loss ignores


class Model(nn.Module):
    def __init__(self, letters: int, width: int, dropout: float) -> None:
        super().__init__()
        self.encoder, self.dropout = nn.Embedding(letters, width // 2), nn.Dropout(dropout)
        self.gru, self.decoder = nn.GRU(width // 2 + TIMINGS, width), nn.Linear(width, letters)

    def forward(self, earlier: Tensor, timings: Tensor) -> Tensor:
        """From (moments, texts) and (moments, texts, TIMINGS) to logits."""
        hidden = self.gru(torch.cat([self.dropout(self.encoder(earlier)), timings], dim=-1))[0]
        logits: Tensor = self.decoder(self.dropout(hidden))
        return logits

    def surprise(self, texts: Sequence[Text]) -> Tensor:
        """The mean cross-entropy of a letter."""
        earlier, timings = (
            pad_sequence([torch.tensor(getattr(one, key)) for one in texts]) for key in ("earlier", "timings")
        )
        letters = pad_sequence([torch.tensor(one.letters) for one in texts], padding_value=_PADDING)
        return nn.functional.cross_entropy(self(earlier, timings).flatten(0, 1), letters.flatten())


@frozen(kw_only=True)
class GruTrainer(Trainer):
    maps: Path  # a folder of them
    game: str
    more_maps: tuple[Path, ...] = ()  # further folders
    mirrored: bool = False  # learn each level mirrored too
    levels: tuple[str, ...] = ()  # only those whose id starts so
    chords: int = within(1000, 1, 100_000)
    width: int = within(100, 2, 4096)
    length: int = within(200, 2, 100_000)  # of a piece of a text
    batch: int = within(16, 1, 10_000)
    steps: int = within(2000, 1, 1e9)
    learning_rate: float = within(0.005, 0, 1)
    half_life: int = within(600, 1, 1e9)  # steps, of the rate
    dropout: float = within(0.2, 0, 0.9)
    held_out_share: float = within(0.1, 0, 0.9)
    report_every: int = within(250, 1, 1e9)
    seed: int = within(0, 0, 2**32)

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        levels = levels_in([self.maps, *self.more_maps], self.game, self.levels)
        game = component("game", self.game)
        flow = game.flow() if isinstance(game, SupportsFlow) else Flow()
        if (corpus := corpus_of(levels, self.chords, self.held_out_share, flow, mirrored=self.mirrored)) is None:
            raise GhostplayError(f"{self.maps}: holds no map of {self.game} to train on")
        letters = len(corpus.chords) + 1
        baseline = (
            {"trigram perplexity": trigram_perplexity(corpus.train, corpus.held_out, letters)}
            if corpus.held_out
            else {}
        )
        torch.manual_seed(self.seed)
        model = Model(letters, self.width, self.dropout)
        reports = train_loop(
            folder,
            model,
            [torch.optim.AdamW(model.parameters(), self.learning_rate, weight_decay=0.05)],
            lambda step: model.train().surprise(self._pieces(corpus.train, seed_step(self.seed, step))),
            steps=self.steps,
            report_every=self.report_every,
            lr_factor=lambda step: 0.5 ** (step / self.half_life),
            max_grad_norm=1.0,
        )
        for step, loss in reports:
            network = Network(self.game, corpus.chords, arrays_of(model.state_dict()), corpus.habits)
            network.save(folder / "weights.safetensors")
            tested = {"held-out perplexity": _perplexity(model, corpus.held_out)} if corpus.held_out else {}
            yield TrainingReport(step=step, steps=self.steps, figures={"loss": loss, **tested, **baseline})

    def _pieces(self, texts: Sequence[Text], rng: np.random.Generator) -> list[Text]:
        lengths = np.array([len(text.letters) for text in texts])
        picks = rng.choice(len(texts), self.batch, p=lengths / lengths.sum())
        firsts = rng.integers(np.maximum(lengths[picks] - self.length, 0) + 1)
        return [
            Text(*(column[first : first + self.length] for column in texts[pick]))
            for pick, first in zip(picks, firsts, strict=True)
        ]


@torch.no_grad()
def _perplexity(model: Model, texts: Sequence[Text]) -> float:
    surprises = [model.eval().surprise([text]).item() for text in texts]
    return math.exp(np.average(surprises, weights=[len(text.letters) for text in texts]))
