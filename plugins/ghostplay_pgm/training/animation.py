"""The trainer `pgm`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from attrs import evolve, field, frozen

import ghostplay
from ghostplay import FileError, SupportsRecipe, Trainer, TrainingData, TrainingReport, within
from ghostplay.learning import device_named
from ghostplay_pgm.animation.diffusion import loss_of
from ghostplay_pgm.animation.network import Network
from ghostplay_pgm.animation.window import STRIDE
from ghostplay_pgm.captioned_play import Take, load_captioned_plays, narrator_of
from ghostplay_pgm.cast import FRAME_HZ, Cast, facts_in
from ghostplay_pgm.design import AnimationConfig
from ghostplay_pgm.language.aggregator import Aggregator
from ghostplay_pgm.language.encoder import encoded
from ghostplay_pgm.language.reader import Reader, probe_of
from ghostplay_pgm.storage import save_network, save_reader
from ghostplay_pgm.training.batches import Batches, BatchMix
from ghostplay_pgm.training.descent import Descent
from ghostplay_pgm.training.words import AggregatorConfig

_LEAST_SPREAD = 0.08
_TEST_BATCHES = 8

Loss = Callable[[np.random.Generator], torch.Tensor]


@frozen(kw_only=True)
class AnimationTrainer(Descent, Trainer, SupportsRecipe):
    """Trains the aggregator and then the animation model, or both at once, on what `ghostplay captions` made."""

    captions: Path
    design: AnimationConfig = field(factory=AnimationConfig)
    mix: BatchMix = field(factory=BatchMix)
    words: AggregatorConfig = field(factory=AggregatorConfig)
    held_out_share: float = within(0.1, 0, 0.9)  # of the maps
    device: str = "auto"

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        takes = [take for take in load_captioned_plays(self.captions) if len(take) > self.design.frames * STRIDE]
        own = [take for take in takes if not take.is_held_out(self.held_out_share)]
        if not any(take.actions for take in own):
            raise FileError(
                f"{self.captions}: holds no play to train on that has an action, lasts over "
                f"{self.design.frames * STRIDE / FRAME_HZ:.1f} s and is not held out; add some, or lower held_out_share"
            )
        cast, device = self._cast(takes), device_named(self.device)
        first = 0 if self.words.joint else self.words.steps
        if first:
            narrator = narrator_of(ghostplay.component("game", cast.game))
            actions = [action for take in own for action in take.actions]
            for step, loss in self.words.train(folder, actions, cast.facts, narrator, device):
                yield TrainingReport(step=step, steps=first + self.steps, figures={"words' loss": loss})
        if self.steps:
            held_out = [take for take in takes if take.is_held_out(self.held_out_share)]
            for step, figures in self._animate(folder, own, held_out, cast, device):
                yield TrainingReport(step=first + step, steps=first + self.steps, figures=figures)

    def recipe(self, folder: Path) -> Mapping[str, Any]:
        return {"generator": "pgm", "settings": {"pgm": {"weights": str(folder)}}}

    def _cast(self, takes: Sequence[Take]) -> Cast:
        layouts = {
            (one.game, (*one.poses,), (*((name, cue.shape[1]) for name, cue in one.cues.items()),)) for one in takes
        }
        if len(layouts) > 1:
            raise FileError(f"{self.captions}: its plays differ in their game, their actors or their properties")
        ((game, actors, cues),) = layouts
        facts = facts_in(action for take in takes for action in take.actions)
        if not (facts or self.words.joint):
            raise FileError(f"{self.captions}: its captions have no facts to learn from; set words.joint")
        return Cast(game=game, actors=actors, cues=dict(cues), facts=facts)

    def _animate(
        self, folder: Path, own: Sequence[Take], held_out: Sequence[Take], cast: Cast, device: torch.device
    ) -> Iterator[tuple[int, dict[str, float]]]:
        batches, reader = Batches(own, cast, self.design.frames, self.mix), self._joint_reader()
        torch.manual_seed(self.seed)
        network = Network(self.design, cast, reader.aggregator.outputs if reader else cast.code_size)
        sample = torch.from_numpy(batches.states[:: len(batches.states) // 100_000 + 1]).float()
        network.means[:], network.spreads[:] = sample.mean(0), sample.std(0).clamp(min=_LEAST_SPREAD)
        trained = torch.nn.ModuleList([network, *([reader.aggregator] if reader else [])]).to(device)
        test = held_out and self._loss(network, reader, Batches(held_out, cast, self.design.frames, self.mix))
        training_data = TrainingData(maps=(take.map for take in own))  # a take does not say whose it is
        for step, loss in self.run(folder, trained, self._loss(network, reader, batches)):
            save_network(folder, network, training_data)
            if reader:
                save_reader(folder, reader)
            yield step, {"loss": loss} | ({"held-out loss": _tested(test)} if callable(test) else {})

    def _joint_reader(self) -> Reader | None:
        if not self.words.joint:
            return None
        probe = probe_of(self.words.encoder)
        torch.manual_seed(self.seed)
        aggregator = Aggregator(self.words.stack, len(probe), self.design.action_width, self.words.dropout)
        return Reader(aggregator=aggregator, encoder=self.words.encoder, probe=probe, facts=None)

    def _loss(self, network: Network, reader: Reader | None, batches: Batches) -> Loss:
        def loss(rng: np.random.Generator) -> torch.Tensor:
            window, rows = batches.draw(self.batch, rng)
            window = window.to(device := network.means.device)
            if reader:
                distinct, places = np.unique(np.append(rows, 0), return_inverse=True)
                texts = [batches.actions[row % len(batches.actions)].text.lower() for row in distinct.tolist()]
                codes = reader.aggregator(encoded(texts, reader.encoder)[torch.arange(len(texts))].to(device))
                window = evolve(window, codes=codes[torch.from_numpy(places[:-1].reshape(rows.shape))])
            return loss_of(network, window)

        return loss


def _tested(loss: Loss) -> float:
    """On the same windows and noise each time."""
    torch.manual_seed(0)
    with torch.no_grad():
        return float(np.mean([float(loss(np.random.default_rng(seed))) for seed in range(_TEST_BATCHES)]))
