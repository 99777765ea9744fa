"""CCM in the Generator role (section 3.3 of the Robo-Saber paper)."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import torch
from attrs import define, frozen
from torch import Tensor

from ghostplay import (
    ConfigError,
    Dataset,
    FileError,
    Floats,
    Generator,
    Motion,
    Part,
    Plans,
    Play,
    Player,
    Replay,
    Stature,
    Stream,
    SupportsImitate,
    TrainingData,
    Turn,
    within,
)
from ghostplay.learning import device_named, on_one_thread
from ghostplay.reading import cache_until_changed
from ghostplay_ccm.design import Design
from ghostplay_ccm.errors import Draws, Errors
from ghostplay_ccm.head import Head
from ghostplay_ccm.imitation import fitted
from ghostplay_ccm.keyframes import frames_of
from ghostplay_ccm.network.autoencoder import gumbel_noise, sample
from ghostplay_ccm.network.model import Model
from ghostplay_ccm.poses import to_features, to_poses
from ghostplay_ccm.segments import outcomes_of, pick_exemplars, segments_of, sight_of
from ghostplay_ccm.storage import load_network

_SHIPPED = Path(__file__).with_name("shipped")


@define
class Memory:
    model: Model
    styles: Tensor  # (1, exemplars, width)
    eye_m: float
    draws: Draws | None
    head: Head | None
    # The last chunk as chosen, and with its errors. It plans on from the first, or it would correct them.
    chosen: Motion | None = None
    erring: Motion | None = None


@frozen(kw_only=True)
class Ccm(Errors, Generator, SupportsImitate):
    """The first candidate is the likeliest motion (argmax), and the others are drawn."""

    goal_kinds = ("streams",)

    weights: Path = _SHIPPED / "beatsaber.safetensors"
    plays: Path = _SHIPPED / "plays"  # the dataset of exemplars, for a player who has none of their own
    style: str | None = None  # whose plays in it; by default anyone's
    without_map: str | None = None  # a map's hash; no exemplar comes from a play of it
    exemplars: int = within(5, 0, 1024)
    exemplar_seed: int = within(0, 0, 2**32)  # a player has the same exemplars in every run
    outcomes: bool = True  # whether exemplars tell their points, to weights that take them
    sees_body: bool = True
    candidates: int = within(32, 1, 1024)
    temperature: float = within(1.0, 0, 100)
    head_inertia: float = within(0.0, 0, 3)  # how far the head lags behind the network's; 1 removes the jitter
    head_sway: float = within(0.0, 0, 3)  # as a multiple of a typical person's
    device: str = "cpu"

    def start(self, player: Player, rng: np.random.Generator) -> Memory:
        model = _model(self.weights, self.device)
        eye_m = float(player.standing().poses[0, Part.HEAD, 1])
        with on_one_thread():
            styles = self._styles(model, player)
        errors_rng, head_rng = rng.spawn(2)
        draws = Draws(self, errors_rng) if self.has_errors else None
        head = Head(self.head_inertia, self.head_sway, head_rng) if self.head_inertia or self.head_sway else None
        return Memory(model, styles, eye_m, draws, head)

    def propose(self, turn: Turn) -> Plans:
        memory: Memory = turn.memory
        model, design, device = memory.model, memory.model.design, memory.styles.device
        stature, streams = Stature(memory.eye_m, turn.observation.lift_m), turn.observation.streams
        self._check_streams({name: one.features.shape[1] for name, one in streams.items()}, model, "this game")
        if memory.chosen and memory.erring:
            history, chosen, erring = _histories([turn.recent, memory.chosen, memory.erring], stature, design)
            history += chosen - erring
        else:
            (history,) = _histories([turn.recent], stature, design)
        with on_one_thread():
            sight = sight_of([{name: Stream(s.due_s[None], s.features[None]) for name, s in streams.items()}], device)
            is_given = memory.styles.new_ones(memory.styles.shape[:2], dtype=torch.bool)
            logits = model.game(torch.as_tensor(history[None], device=device), sight, memory.styles, is_given)
            gumbel = self.temperature * gumbel_noise((self.candidates, *logits.shape[1:]), turn.rng, device)
            gumbel[0] = 0
            keyframes = model.decoder(sample(logits, gumbel))
        frames = frames_of(keyframes.cpu().numpy(), history, design.stride)
        if memory.head:
            memory.head.steer(frames, history[-1], design.played * design.stride / Play.FRAME_HZ)
        poses = stature.restored(to_poses(frames))
        first = round(float(turn.recent.times_s[-1]) * Play.FRAME_HZ) + 1
        return Plans((first + np.arange(poses.shape[1])) / Play.FRAME_HZ, poses)

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        memory: Memory = turn.memory
        chosen = plans[choice][: memory.model.design.played * memory.model.design.stride]
        if memory.draws is None:
            return chosen
        memory.draws.meet(turn)
        memory.chosen = chosen
        memory.erring = Motion(chosen.times_s, memory.draws.applied(chosen.times_s, chosen.poses))
        return memory.erring

    def imitate(self, examples: Sequence[Replay], play: Callable[[Generator], Sequence[Replay]]) -> dict[str, float]:
        return fitted(self, examples, play)

    def training_data(self) -> TrainingData | None:
        """Add the exemplars in `plays`, which it sees while it plays. The benchmark adds each player's own."""
        record = TrainingData.read(self.weights)
        if record is None or not self.exemplars:
            return record
        return record | Dataset.open(self.plays).training_data(None)

    def _styles(self, model: Model, player: Player) -> Tensor:
        device = device_named(self.device)
        if not self.exemplars:
            return torch.zeros(1, 0, model.design.game.width, device=device)
        rng = np.random.default_rng(self.exemplar_seed)
        picks = pick_exemplars(self._plays(model, player), self.exemplars, model.design, rng)
        outcomes = outcomes_of(picks, model.design, device) * (1 if self.outcomes else torch.nan)
        return model.styles(segments_of(picks, model.design, device), outcomes)[None]

    def _plays(self, model: Model, player: Player) -> list[Play]:
        dataset, style = Dataset.open(player.plays or self.plays), None if player.plays else self.style
        left_out = self.without_map and self.without_map.upper()
        plays = [play for play in dataset.plays(player=style) if not play.mirrored and play.map != left_out]
        if not plays:
            raise FileError(f"{dataset.folder}: holds no plays" + (f" by {style!r}" if style else ""))
        self._check_streams(dataset.streams, model, str(dataset.folder))
        return plays

    def _check_streams(self, streams: Mapping[str, int], model: Model, whose: str) -> None:
        if streams != model.streams:
            raise ConfigError(
                f"{self.weights}: was trained on the object streams {model.streams}, but {whose} has {dict(streams)}; "
                "set ccm.weights and ccm.plays to those of this game"
            )


def _histories(chunks: Sequence[Motion], stature: Stature, design: Design) -> Floats:
    """The features of each chunk's last keyframes."""
    offsets = design.offsets[: design.history + 1]
    poses = np.array([chunk.poses.take(len(chunk) - 1 + offsets, axis=0, mode="clip") for chunk in chunks])
    return to_features(stature.standardised(poses))


@cache_until_changed(max_size=4)
def _model(path: Path, device: str) -> Model:
    return load_network(path, Model).to(device_named(device))
