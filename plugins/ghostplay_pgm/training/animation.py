"""The `pgm` trainer, which trains the animation model (a motion diffusion model) and its text model.

The data is captioned plays: performances of a level, with a sentence for each action (a move such as a swing). An
action also has labels, called facts, such as hand=left. The animation model learns to fill in masked poses in windows,
which are short runs of frames cut from the plays.

The text model (an `InstructionParser`) is a frozen text encoder followed by a small trained network, the aggregator. It
turns a sentence into the vector, or code, on which the animation model is conditioned. Either it is trained first, to
classify facts, and the code is their multi-hot vector; or, with `words.joint`, it is trained end to end with the
animation model.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from attrs import evolve, field, frozen
from numpy.typing import NDArray

import ghostplay
from ghostplay import Action, FileError, SupportsRecipe, Trainer, TrainingData, TrainingReport, within
from ghostplay.learning import device_named
from ghostplay_pgm.animation.diffusion import diffusion_loss
from ghostplay_pgm.animation.model import AnimationModel
from ghostplay_pgm.animation.window import COARSE_STRIDE
from ghostplay_pgm.captioned_play import CaptionedPlay, load_captioned_plays
from ghostplay_pgm.config import AnimationConfig
from ghostplay_pgm.language.aggregator import Aggregator
from ghostplay_pgm.language.encoder import encode_texts
from ghostplay_pgm.language.parser import InstructionParser, fingerprint_encoder
from ghostplay_pgm.layout import FRAME_HZ, StateLayout, collect_fact_values
from ghostplay_pgm.narration import get_narrator
from ghostplay_pgm.storage import save_model, save_parser
from ghostplay_pgm.training.aggregator import AggregatorConfig
from ghostplay_pgm.training.batches import BatchMix, WindowSampler
from ghostplay_pgm.training.optimisation import LossFunction, OptimiserConfig

_MIN_FEATURE_STD = 0.08
_MAX_STATISTICS_FRAMES = 100_000  # for estimating each feature's mean and standard deviation
_VALIDATION_BATCHES = 8


@frozen(kw_only=True)
class AnimationTrainer(OptimiserConfig, Trainer, SupportsRecipe):
    """Trains the text model and then the animation model, or both jointly.

    Attributes:
        captions: A folder from `ghostplay captions`.
        design: The animation model's architecture.
        mix: The proportions of training windows by mask, frame rate and conditioning.
        words: The text model's architecture and training.
        held_out_share: The fraction of the maps that is held out for validation.
        device: The PyTorch device, or `auto`.
    """

    captions: Path
    design: AnimationConfig = field(factory=AnimationConfig)
    mix: BatchMix = field(factory=BatchMix)
    words: AggregatorConfig = field(factory=AggregatorConfig)
    held_out_share: float = within(0.1, 0, 0.9)
    device: str = "auto"

    def train(self, folder: Path) -> Iterator[TrainingReport]:
        """Train both models, save them in `folder`, and yield progress reports.

        A window may take only every COARSE_STRIDE-th frame, so plays too short for such a window are left out. A model
        whose `steps` is 0 is not trained.

        Raises:
            FileError: No training play has an action, or the plays cannot be used together.
        """
        window_frames = self.design.frames * COARSE_STRIDE
        plays = [play for play in load_captioned_plays(self.captions) if len(play) > window_frames]
        train_plays = [play for play in plays if not play.is_held_out(self.held_out_share)]
        held_out_plays = [play for play in plays if play.is_held_out(self.held_out_share)]
        actions = [action for play in train_plays for action in play.actions]
        if not actions:
            raise FileError(
                f"{self.captions}: holds no play to train on that has an action, lasts over "
                f"{window_frames / FRAME_HZ:.1f} s and is not held out; add some, or lower held_out_share"
            )
        layout = self._infer_layout(plays)
        device = device_named(self.device)
        text_steps = 0 if self.words.joint else self.words.steps
        total_steps = text_steps + self.steps
        if text_steps:
            narrator = get_narrator(ghostplay.component("game", layout.game))
            for step, loss in self.words.train(folder, actions, layout.facts, narrator, device):
                yield TrainingReport(step=step, steps=total_steps, figures={"words' loss": loss})
        if self.steps:
            for step, metrics in self._train_animation_model(folder, train_plays, held_out_plays, layout, device):
                yield TrainingReport(step=text_steps + step, steps=total_steps, figures=metrics)

    def recipe(self, folder: Path) -> Mapping[str, Any]:
        """Return the player config that loads the trained weights from `folder`."""
        return {"generator": "pgm", "settings": {"pgm": {"weights": str(folder)}}}

    def _infer_layout(self, plays: Sequence[CaptionedPlay]) -> StateLayout:
        """Return the layout of the model's inputs: the plays' game, actors, cue sizes and possible values of each fact.

        The actors are the player and any opponent. Cues are named per-frame features of the level.

        Raises:
            FileError: The plays differ in their game, actors or cues; or the text model is to classify facts, and the
                actions have none.
        """
        signatures = set()
        for play in plays:
            cue_sizes = tuple((name, cue.shape[1]) for name, cue in play.cues.items())
            signatures.add((play.game, tuple(play.poses), cue_sizes))
        if len(signatures) > 1:
            raise FileError(f"{self.captions}: its plays differ in their game, their actors or their cues")
        game, actors, cue_sizes = signatures.pop()
        fact_values = collect_fact_values(action for play in plays for action in play.actions)
        if not (fact_values or self.words.joint):
            raise FileError(f"{self.captions}: its captions have no facts to learn from; set words.joint")
        return StateLayout(game=game, actors=actors, cues=dict(cue_sizes), facts=fact_values)

    def _train_animation_model(
        self,
        folder: Path,
        train_plays: Sequence[CaptionedPlay],
        held_out_plays: Sequence[CaptionedPlay],
        layout: StateLayout,
        device: torch.device,
    ) -> Iterator[tuple[int, dict[str, float]]]:
        """Train and save the animation model, and yield (step, losses by name) at each report.

        With `words.joint`, the text model is trained and saved with it. The losses include "held-out loss" only if
        there are held-out plays.
        """
        sampler = WindowSampler(train_plays, layout, self.design.frames, self.mix)
        joint_parser = self._create_joint_parser() if self.words.joint else None
        torch.manual_seed(self.seed)
        code_size = joint_parser.aggregator.output_size if joint_parser else layout.code_size
        model = AnimationModel(self.design, layout, code_size)
        states = torch.from_numpy(sampler.states[:: len(sampler.states) // _MAX_STATISTICS_FRAMES + 1]).float()
        model.means[:] = states.mean(0)
        model.spreads[:] = states.std(0).clamp(min=_MIN_FEATURE_STD)  # with `means`, these standardise the poses
        modules = torch.nn.ModuleList([model, joint_parser.aggregator] if joint_parser else [model]).to(device)

        held_out_loss = None
        if held_out_plays:
            held_out_sampler = WindowSampler(held_out_plays, layout, self.design.frames, self.mix)
            held_out_loss = self._make_loss(model, joint_parser, held_out_sampler)
        training_data = TrainingData(maps=(play.map for play in train_plays))  # the plays do not record their players
        for step, loss in self.optimise(folder, modules, self._make_loss(model, joint_parser, sampler)):
            save_model(folder, model, training_data)
            if joint_parser:
                save_parser(folder, joint_parser)
            metrics = {"loss": loss}
            if held_out_loss:
                metrics["held-out loss"] = _evaluate(held_out_loss)
            yield step, metrics

    def _create_joint_parser(self) -> InstructionParser:
        """Create an untrained text model whose output feeds the animation model directly."""
        fingerprint = fingerprint_encoder(self.words.encoder)
        torch.manual_seed(self.seed)
        aggregator = Aggregator(self.words.stack, len(fingerprint), self.design.action_width, self.words.dropout)
        return InstructionParser(
            aggregator=aggregator, encoder_name=self.words.encoder, encoder_fingerprint=fingerprint, fact_values=None
        )

    def _make_loss(
        self, model: AnimationModel, joint_parser: InstructionParser | None, sampler: WindowSampler
    ) -> LossFunction:
        """Return a function that computes the diffusion loss on a random batch.

        A `joint_parser` computes the actions' codes from their captions, in place of the sampler's multi-hot codes.
        """

        def loss(rng: np.random.Generator) -> torch.Tensor:
            device = model.means.device
            batch, action_indices = sampler.sample(self.batch, rng)
            batch = batch.to(device)
            if joint_parser:
                batch = evolve(batch, codes=_encode_captions(joint_parser, sampler.actions, action_indices, device))
            return diffusion_loss(model, batch)

        return loss


def _encode_captions(
    parser: InstructionParser, actions: Sequence[Action], indices: NDArray[np.int64], device: torch.device
) -> torch.Tensor:
    """Return the codes of `actions[indices]`, (windows, actions, code size), from the text model with gradients.

    Each distinct action is encoded once. An index of `len(actions)` is padding.
    """
    # The appended 0 keeps the list of texts from being empty. The padding index wraps round, and is masked later.
    distinct, inverse = np.unique(np.append(indices, 0), return_inverse=True)
    texts = [actions[index % len(actions)].text.lower() for index in distinct.tolist()]
    tokens = encode_texts(texts, parser.encoder_name)[torch.arange(len(texts))]
    codes: torch.Tensor = parser.aggregator(tokens.to(device))
    return codes[torch.from_numpy(inverse[:-1].reshape(indices.shape))]


def _evaluate(loss: LossFunction) -> float:
    """Return the mean loss over several batches, whose windows and noise are the same in every call."""
    torch.manual_seed(0)
    with torch.no_grad():
        return float(np.mean([float(loss(np.random.default_rng(seed))) for seed in range(_VALIDATION_BATCHES)]))
