"""The trainer `gru`, which fits a GRU language model to the levels of human-made maps.

A token is a chord: all the notes at one time. The model predicts each chord from the earlier ones and from its timing,
a vector that encodes the time gaps around it.
"""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from attrs import frozen
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from ghostplay import FileError, Flow, SupportsFlow, Trainer, TrainingReport, component, within
from ghostplay.learning import arrays_of, seed_step, train_loop
from ghostplay_levelgen.gru.corpus import TokenSequence, build_corpus, read_training_levels
from ghostplay_levelgen.gru.network import TIMING_SIZE, Network
from ghostplay_levelgen.gru.trigram import trigram_perplexity

_IGNORE_INDEX = -100  # PyTorch's cross-entropy skips this target


class GruModel(nn.Module):
    """The network in PyTorch: a token embedding joined with the timing, one GRU layer, and a linear output layer."""

    def __init__(self, vocabulary_size: int, width: int, dropout: float) -> None:
        super().__init__()
        self.encoder = nn.Embedding(vocabulary_size, width // 2)
        self.dropout = nn.Dropout(dropout)
        self.gru = nn.GRU(width // 2 + TIMING_SIZE, width)
        self.decoder = nn.Linear(width, vocabulary_size)

    def forward(self, previous_tokens: Tensor, timings: Tensor) -> Tensor:
        """Return the next token's logits, from tokens of (time, batch) and timings of (time, batch, TIMING_SIZE)."""
        hidden, _ = self.gru(torch.cat([self.dropout(self.encoder(previous_tokens)), timings], dim=-1))
        logits: Tensor = self.decoder(self.dropout(hidden))
        return logits

    def compute_loss(self, batch: Sequence[TokenSequence]) -> Tensor:
        """Return the mean cross-entropy of a token."""
        previous_tokens = pad_sequence([torch.tensor(sequence.previous_tokens) for sequence in batch])
        timings = pad_sequence([torch.tensor(sequence.timings) for sequence in batch])
        targets = pad_sequence([torch.tensor(sequence.tokens) for sequence in batch], padding_value=_IGNORE_INDEX)
        return nn.functional.cross_entropy(self(previous_tokens, timings).flatten(0, 1), targets.flatten())


@frozen(kw_only=True)
class GruTrainer(Trainer):
    """Trains the GRU that chooses the notes of generated levels, on folders of maps."""

    maps: Path  # a folder of maps
    game: str  # the name of the maps' game
    more_maps: tuple[Path, ...] = ()  # further folders
    mirrored: bool = False  # also train on each level's mirror image
    levels: tuple[str, ...] = ()  # use only the levels whose id starts with one of these
    chords: int = within(1000, 1, 100_000)  # the size of the vocabulary
    width: int = within(100, 2, 4096)  # of the hidden state
    length: int = within(200, 2, 100_000)  # of a training sequence, in chords
    batch: int = within(16, 1, 10_000)  # the batch size
    steps: int = within(2000, 1, 1e9)
    learning_rate: float = within(0.005, 0, 1)
    half_life: int = within(600, 1, 1e9)  # of the learning rate, in steps
    dropout: float = within(0.2, 0, 0.9)
    held_out_share: float = within(0.1, 0, 0.9)  # the fraction of the maps to hold out for testing
    report_every: int = within(250, 1, 1e9)  # steps between reports and checkpoints
    seed: int = within(0, 0, 2**32)

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Train, resuming from any checkpoint in `folder`, and save weights.safetensors there before each report.

        If any maps are held out, a report gives the perplexity on them, and a trigram model's as a baseline.

        Raises:
            FileError: There is no map to train on.
        """
        levels = read_training_levels([self.maps, *self.more_maps], self.game, self.levels)
        game = component("game", self.game)
        flow = game.flow() if isinstance(game, SupportsFlow) else Flow()  # the game's rules for note patterns
        corpus = build_corpus(levels, self.chords, self.held_out_share, flow, mirrored=self.mirrored)
        if corpus is None:
            raise FileError(f"{self.maps}: holds no map of {self.game} to train on")
        vocabulary_size = len(corpus.chords) + 1  # one more token stands for every rare chord
        baseline = trigram_perplexity(corpus.train, corpus.held_out, vocabulary_size) if corpus.held_out else math.nan
        torch.manual_seed(self.seed)
        model = GruModel(vocabulary_size, self.width, self.dropout)
        # seed_step gives each step its own random generator, so that a resumed run draws the same batches.
        reports = train_loop(
            folder,
            model,
            [torch.optim.AdamW(model.parameters(), self.learning_rate, weight_decay=0.05)],
            lambda step: model.train().compute_loss(self._sample_batch(corpus.train, seed_step(self.seed, step))),
            steps=self.steps,
            report_every=self.report_every,
            lr_factor=lambda step: 0.5 ** (step / self.half_life),
            max_grad_norm=1.0,
        )
        for step, loss in reports:
            network = Network(self.game, corpus.chords, arrays_of(model.state_dict()), corpus.statistics)
            network.save(folder / "weights.safetensors")
            figures = {"loss": loss}
            if corpus.held_out:
                figures["held-out perplexity"] = _measure_perplexity(model, corpus.held_out)
                figures["trigram perplexity"] = baseline
            yield TrainingReport(step=step, steps=self.steps, figures=figures)

    def _sample_batch(self, levels: Sequence[TokenSequence], rng: np.random.Generator) -> list[TokenSequence]:
        """Return a batch of random windows of up to `length` chords. A level is picked in proportion to its length."""
        lengths = np.array([len(level.tokens) for level in levels])
        indices = rng.choice(len(levels), self.batch, p=lengths / lengths.sum())
        starts = rng.integers(np.maximum(lengths[indices] - self.length, 0) + 1)
        windows = [slice(start, start + self.length) for start in starts]
        return [
            TokenSequence(levels[index].tokens[window], levels[index].timings[window])
            for index, window in zip(indices, windows, strict=True)
        ]


@torch.no_grad()
def _measure_perplexity(model: GruModel, sequences: Sequence[TokenSequence]) -> float:
    """Return the model's perplexity per token over some sequences."""
    losses = [model.eval().compute_loss([sequence]).item() for sequence in sequences]
    return math.exp(np.average(losses, weights=[len(sequence.tokens) for sequence in sequences]))
