"""Samples training batches for the motion diffusion model: windows, which are short, randomly masked runs of frames.

Windows are cut from plays, which are recorded performances of a level. With each frame's poses (its state vector), a
window may be given two more inputs. Cues are per-frame features of the level. Actions are moves, such as swings, by the
player or an opponent, each encoded as a multi-hot vector of labels such as hand=left.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import torch
from attrs import field, frozen
from numpy.typing import NDArray

from ghostplay import within
from ghostplay_pgm.animation.model import ACTION_RADIUS_S
from ghostplay_pgm.animation.window import COARSE_STRIDE, WindowBatch
from ghostplay_pgm.captioned_play import CaptionedPlay
from ghostplay_pgm.layout import FRAME_HZ, StateLayout, poses_to_states
from ghostplay_pgm.training.masks import PAPER_STRATEGIES, STRATEGIES, Mask, reveal_coarse_frames

_ACTION_RADIUS_FRAMES = ACTION_RADIUS_S * FRAME_HZ
_MAX_ACTIONS = 48  # in one window


@frozen(kw_only=True)
class BatchMix:
    """The proportions of the different types of training window.

    Attributes:
        masks: The relative weight of each named masking strategy, a rule for which values are hidden.
        fine: The fraction of windows at the full frame rate. The others take every COARSE_STRIDE-th frame.
        between: The fraction of the full-rate windows in which only every COARSE_STRIDE-th frame is known.
        human: The fraction of windows from human plays.
        cued: The fraction of windows that are given their cues.
        all_actions: The fraction of windows that are given all of their actions.
        some_actions: The fraction of windows that are given a random subset of their actions.
    """

    masks: Mapping[str, float] = field(factory=lambda: dict.fromkeys(PAPER_STRATEGIES, 1.0))
    fine: float = within(0.5, 0, 1)
    between: float = within(0.0, 0, 1)
    human: float = within(0.5, 0, 1)
    cued: float = within(0.5, 0, 1)
    all_actions: float = within(0.5, 0, 1)
    some_actions: float = within(0.0, 0, 1)

    def __attrs_post_init__(self) -> None:
        unknown_names = self.masks.keys() - STRATEGIES
        weights = self.masks.values()
        if unknown_names or min(weights, default=0) < 0 or not sum(weights):
            raise ValueError(f"'masks' must give weights, not all 0, to some of {', '.join(STRATEGIES)}")


class WindowSampler:
    """Concatenates plays in memory, and samples windows of `frame_count` frames from them.

    Attributes:
        states: (frames, features): the motion of all the plays.
        actions: The actions of all the plays.
    """

    def __init__(self, plays: Sequence[CaptionedPlay], layout: StateLayout, frame_count: int, mix: BatchMix) -> None:
        self._layout = layout
        self._frame_count = frame_count
        self._mix = mix
        self._lengths = np.array([len(play) for play in plays])
        self._first_frames = self._lengths.cumsum() - self._lengths
        all_poses = (np.stack([play.poses[actor] for actor in layout.actors], axis=1) for play in plays)
        self.states = np.concatenate([poses_to_states(poses).astype(np.float16) for poses in all_poses])
        self._cues = np.concatenate([layout.stack_cues(play.cues, len(play)).astype(np.float16) for play in plays])

        # The actions lie on one time axis, in frames, with a gap between plays so that none affects the next play.
        self._action_offsets = self._first_frames + 2 * _ACTION_RADIUS_FRAMES * np.arange(len(plays))
        self.actions = [action for play in plays for action in play.actions]
        action_frames = [
            offset + action.at_s * FRAME_HZ
            for play, offset in zip(plays, self._action_offsets, strict=True)
            for action in play.actions
        ]
        actor_indices = [layout.actors.index(action.who) for action in self.actions]
        # Each of these has one extra row at the end, for padding.
        self._action_frames = np.array([*action_frames, np.inf])
        self._action_actors = np.eye(len(layout.actors), dtype=np.float32)[[*actor_indices, 0]]
        self._action_codes = layout.encode_facts([*(action.facts for action in self.actions), {}])

        # Among the human plays, and among the simulated ones, a play's probability is proportional to its length.
        is_human = np.array([not play.is_synthetic for play in plays])
        group_lengths = np.where(is_human, self._lengths[is_human].sum(), self._lengths[~is_human].sum())
        weights = self._lengths / group_lengths * np.where(is_human, mix.human + 1e-9, 1 - mix.human + 1e-9)
        self._play_probabilities = weights / weights.sum()

    def sample(self, size: int, rng: np.random.Generator) -> tuple[WindowBatch, NDArray[np.int64]]:
        """Return a batch of `size` random windows, and the indices in `actions` of each window's actions.

        The indices are padded with `len(actions)`. Each window's frame rate, mask, cues and actions are drawn
        independently, in the proportions of the `BatchMix`.
        """
        plays = rng.choice(len(self._lengths), size, p=self._play_probabilities)
        strides = np.where(rng.random(size) < self._mix.fine, 1, COARSE_STRIDE)
        spans = (self._frame_count - 1) * strides
        starts = rng.integers(self._lengths[plays] - spans)
        frames = (self._first_frames[plays] + starts)[:, None] + strides[:, None] * np.arange(self._frame_count)

        action_starts = self._action_offsets[plays] + starts
        action_indices, has_all_actions = self._sample_actions(action_starts, spans, rng)
        is_action = action_indices < len(self.actions)
        action_frames = np.where(is_action, self._action_frames[action_indices] - action_starts[:, None], 0)
        is_known = np.stack([self._sample_mask(stride, rng) for stride in strides.tolist()])
        has_cues = (rng.random(size) < self._mix.cued) & bool(self._layout.cues)
        batch = WindowBatch(
            states=torch.from_numpy(self.states[frames]).float(),
            is_known=torch.from_numpy(is_known),
            strides=torch.from_numpy(strides),
            cues=torch.from_numpy(self._cues[frames]).float(),
            has_cues=torch.from_numpy(has_cues),
            codes=torch.from_numpy(self._action_codes[action_indices]),
            actors=torch.from_numpy(self._action_actors[action_indices] * is_action[..., None]),
            action_times_s=torch.from_numpy(action_frames / FRAME_HZ).float(),
            has_all_actions=torch.from_numpy(has_all_actions),
        )
        return batch, action_indices

    def _sample_actions(
        self, starts: NDArray[np.float64], spans: NDArray[np.int64], rng: np.random.Generator
    ) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """Give each window all, some or none of the actions in it or within ACTION_RADIUS_S of it.

        "Some" keeps each action with a probability that is drawn for the window, from 0.1 to 0.8.

        Args:
            starts: Each window's first frame, on the time axis of `_action_frames`, which has gaps between the plays.
            spans: The number of frames from each window's first frame to its last.
            rng: The random number generator.

        Returns:
            Each window's action indices, padded with `len(actions)`, and whether it was given all of its actions.
        """
        draws = rng.random(len(starts))
        has_all = draws < self._mix.all_actions
        has_some = draws < self._mix.all_actions + self._mix.some_actions
        keep_probabilities = np.where(has_all, 1, has_some * rng.uniform(0.1, 0.8, len(starts)))
        firsts = self._action_frames.searchsorted(starts - _ACTION_RADIUS_FRAMES)
        ends = self._action_frames.searchsorted(starts + spans + _ACTION_RADIUS_FRAMES)
        indices = firsts[:, None] + np.arange(min((ends - firsts).max(), _MAX_ACTIONS))
        is_kept = (indices < ends[:, None]) & (rng.random(indices.shape) < keep_probabilities[:, None])
        return np.where(is_kept, indices, len(self.actions)), has_all

    def _sample_mask(self, stride: int, rng: np.random.Generator) -> Mask:
        """Pick a masking strategy at random, and return which of a window's values it leaves known.

        A fraction `between` of the windows at the full frame rate reveal every COARSE_STRIDE-th frame instead. That
        trains the model to fill in the frames of a motion that it first generated at a low frame rate.
        """
        names = list(self._mix.masks)
        cumulative_weights = np.cumsum(list(self._mix.masks.values()))
        strategy = STRATEGIES[names[cumulative_weights.searchsorted(rng.random() * cumulative_weights[-1], "right")]]
        if stride == 1 and rng.random() < self._mix.between:
            strategy = reveal_coarse_frames
        return strategy(self._frame_count, len(self._layout.property_sizes), rng)
