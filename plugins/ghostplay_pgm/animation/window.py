"""The input of the motion diffusion model: a batch of windows, which are short, partly masked runs of frames.

An actor is the player or an opponent, and an action is a move by one, such as a swing. A property is the position or
the rotation of an actor's head or hand.
"""

import torch
from attrs import asdict, evolve, frozen
from torch import Tensor

from ghostplay_pgm.layout import FRAME_HZ

COARSE_STRIDE = 4  # sampling first generates every fourth frame, and then fills in the rest


@frozen(eq=False, kw_only=True)
class WindowBatch:
    """Windows of motion, with everything that the model is conditioned on.

    Attributes:
        states: (batch, frames, features): the actors' poses. Unknown values are ignored.
        is_known: (batch, frames, properties): whether each position and rotation is given, or must be generated.
        strides: (batch,): the spacing of the frames, 1 or COARSE_STRIDE.
        cues: (batch, frames, cue features): features of the level, such as the next note's direction.
        has_cues: (batch,): whether to use `cues`.
        codes: (batch, actions, code size): a vector that says which move each action is.
        actors: (batch, actions, actors): who performs each action, one-hot. It is all zero for padding.
        action_times_s: (batch, actions): each action's time from the first frame.
        has_all_actions: (batch,): whether the listed actions are the only ones that happen.
    """

    states: Tensor
    is_known: Tensor
    strides: Tensor
    cues: Tensor
    has_cues: Tensor
    codes: Tensor
    actors: Tensor
    action_times_s: Tensor
    has_all_actions: Tensor

    @property
    def step_s(self) -> Tensor:
        """The time between each window's frames, (batch,)."""
        return self.strides / FRAME_HZ

    def __getitem__(self, rows: slice) -> "WindowBatch":
        return WindowBatch(**{name: tensor[rows] for name, tensor in asdict(self).items()})

    def to(self, device: torch.device) -> "WindowBatch":
        """Return the batch on another device."""
        return WindowBatch(**{name: tensor.to(device) for name, tensor in asdict(self).items()})

    def without_actions(self) -> "WindowBatch":
        """Return the batch with no action conditioning."""
        no_actors = torch.zeros_like(self.actors)
        return evolve(self, actors=no_actors, has_all_actions=torch.zeros_like(self.has_all_actions))

    @staticmethod
    def concatenate(batches: list["WindowBatch"]) -> "WindowBatch":
        """Join batches along the batch dimension."""
        names = asdict(batches[0])
        return WindowBatch(**{name: torch.cat([getattr(batch, name) for batch in batches]) for name in names})
