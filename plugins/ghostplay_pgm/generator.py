"""Drives a simulated player with the animation model (a motion diffusion model), given the level and no text.

At each planning step (a `Turn`), it samples several plans: candidate head and hand motions for the next second. The
caller chooses one, and the first part of it is performed. The game's narrator converts what the player sees into the
model's inputs: cues (per-frame features of the level), and the poses of any other actor, such as an opponent.
"""

from collections import deque
from pathlib import Path

import numpy as np
from attrs import define, field, frozen

import ghostplay
from ghostplay import ConfigError, Floats, Generator, Motion, Narrator, Plans, Player, TrainingData, Turn, within
from ghostplay.learning import on_one_thread
from ghostplay_pgm.animation.diffusion import SamplerConfig
from ghostplay_pgm.animation.model import AnimationModel
from ghostplay_pgm.animation.passes import Constraints, sample_sequences
from ghostplay_pgm.animation.window import COARSE_STRIDE
from ghostplay_pgm.layout import FRAME_HZ, PLAYER, poses_to_states, states_to_poses
from ghostplay_pgm.narration import get_narrator
from ghostplay_pgm.storage import ANIMATION_FILE, find_shipped_weights, load_model

_HISTORY_FRAMES = 16  # given to the model before the current frame


@define
class _RunState:
    """What the generator keeps between the steps of one run."""

    model: AnimationModel
    narrator: Narrator
    recent_motions: deque[Motion] = field(factory=lambda: deque(maxlen=_HISTORY_FRAMES))


@frozen(kw_only=True)
class Pgm(Generator):
    """Proposes motion by sampling from the Promptable Game Model's diffusion model.

    Attributes:
        game: The game whose pretrained weights to use. The plugin's default settings fill it in.
        weights: A folder from the `pgm` trainer, to use instead.
        candidates: The number of plans to sample at each step.
        planned_s: The length of each plan.
        played_s: How much of the chosen plan is played before planning again.
        sampler: `ddim` or `ddpm`.
        steps: The number of denoising steps.
        device: The PyTorch device.
    """

    goal_kinds = ("streams",)  # it reads only the game's lists of coming objects

    game: str = ""
    weights: Path | None = None
    candidates: int = within(6, 1, 1024)
    planned_s: float = within(0.75, 0.1, 5)
    played_s: float = within(0.45, 0.05, 5)
    sampler: str = "ddim"
    steps: int = within(5, 1, 1000)
    device: str = "cpu"

    def __attrs_post_init__(self) -> None:
        SamplerConfig(sampler=self.sampler)  # validates the name

    def start(self, player: Player, rng: np.random.Generator) -> _RunState:
        """Load the model, and the narrator that turns its game's observations into the model's inputs."""
        model = load_model(self._weights_folder(), self.device)
        return _RunState(model, get_narrator(ghostplay.component("game", model.layout.game)))

    def propose(self, turn: Turn) -> Plans:
        """Sample continuations of the player's recent motion.

        The model is given the last _HISTORY_FRAMES frames and the current one. It drafts at least its whole input
        length at a low frame rate, so that it can anticipate the level, but fills in only the `planned_s` that a plan
        covers.
        """
        state: _RunState = turn.memory
        state.recent_motions.append(turn.recent)
        plan_frames = COARSE_STRIDE * round(self.planned_s * FRAME_HZ / COARSE_STRIDE)
        plan = slice(_HISTORY_FRAMES + 1, _HISTORY_FRAMES + 1 + plan_frames)
        frame_count = max((state.model.config.frames - 1) * COARSE_STRIDE + 1, plan.stop)
        current_frame = round(float(turn.recent.times_s[-1]) * FRAME_HZ)
        times_s = (current_frame - _HISTORY_FRAMES + np.arange(frame_count)) / FRAME_HZ
        sampler = SamplerConfig(sampler=self.sampler, steps=self.steps, fine_steps=1)
        with on_one_thread():
            constraints = _build_constraints(state, turn, times_s)
            samples = sample_sequences(state.model, constraints, self.candidates, sampler, turn.rng, plan.stop)
        player_poses = states_to_poses(samples[:, plan])[:, :, 0]
        return Plans(times_s[plan], player_poses)

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        """Return the first `played_s` of the chosen plan."""
        return plans[choice][: round(self.played_s * FRAME_HZ)]

    def training_data(self) -> TrainingData | None:
        """Return the record of the maps that the weights were trained on, or None if they have no such record."""
        return TrainingData.read(self._weights_folder() / ANIMATION_FILE)

    def _weights_folder(self) -> Path:
        return self.weights or find_shipped_weights(self.game, "pgm.weights")


def _build_constraints(state: _RunState, turn: Turn, times_s: Floats) -> Constraints:
    """Gather what is known at these times: the player's history, the level, and any other actor who is in view.

    The narrator returns arrays by name: the level's cues, and each other actor's poses, which are NaN where the player
    cannot see them.

    Raises:
        ConfigError: The narrator, which is that of the weights' game, cannot read this game's observation.
    """
    layout = state.model.layout
    history = Motion.join(state.recent_motions)
    poses = np.tile(history.poses[-1], (len(times_s), len(layout.actors), 1, 1))
    if len(history) > 1:
        poses[:, 0] = history.at(times_s).poses
    is_known = np.zeros((len(times_s), len(layout.property_sizes)), bool)
    is_known[: _HISTORY_FRAMES + 1, layout.property_slice(PLAYER)] = True
    try:
        observed = state.narrator.properties(turn.observation, times_s)
    except LookupError as error:
        raise ConfigError(f"pgm.weights: were trained for {layout.game}, and cannot play this game") from error
    for actor_index, actor in enumerate(layout.actors[1:], 1):
        is_visible = np.isfinite(observed[actor]).all(axis=(1, 2))
        poses[is_visible, actor_index] = observed[actor][is_visible]
        is_known[is_visible, layout.property_slice(actor)] = True
    return Constraints(states=poses_to_states(poses), is_known=is_known, cues=layout.stack_cues(observed, len(times_s)))
