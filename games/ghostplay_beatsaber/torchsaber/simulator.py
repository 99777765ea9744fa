"""TorchSaber, the Robo-Saber paper's simplified Beat Saber scoring, as a simulator that runs on a PyTorch device.

A `Course` is a level laid out in metres for one player. Its blocks are the notes, chain links and bombs, and `cuts`
records what has happened to each. A plan is a candidate motion of the head and hands for the next second or so. The
caller scores many plans with `evaluate`, and plays the one that it chooses with `advance`.

The CPU picks the nearby blocks and frames by time alone, so it never waits on the device.
"""

import numpy as np
import torch
from attrs import define, evolve, field, frozen
from torch import Tensor

from ghostplay import Floats, Level, Motion, Outcomes, Plans, Player, Result, Simulator, State, Table
from ghostplay.learning import device_named, on_one_thread
from ghostplay_beatsaber.course.layout import Course, lay_out
from ghostplay_beatsaber.rules.kernels import REWARD_TERMS
from ghostplay_beatsaber.rules.result import build_result
from ghostplay_beatsaber.rules.tables import CUT, Stage
from ghostplay_beatsaber.torchsaber import collisions, rewards, tensors
from ghostplay_beatsaber.torchsaber.collisions import MISSED_AFTER_S
from ghostplay_beatsaber.torchsaber.tensors import UNTOUCHED, Blocks, Cuts, FrameWindow, Walls, slice_fields, to_tensor

_MAX_CHUNK_FRAMES = 2048  # a whole replay is played in chunks, which bounds the memory


@define(eq=False, kw_only=True)
class TorchState(State):
    """The state of one attempt at a level, with the blocks, walls and cuts on the device."""

    course: Course
    blocks: Blocks
    walls: Walls
    cuts: Cuts  # for a single plan: the motion that was played
    recent: Motion | None = None  # the latest frames, kept because a swing can span two calls
    frame_count: int = 0  # how many frames have been played
    played: list[Motion] = field(factory=list)  # the pieces of motion so far

    @property
    def max_swing_s(self) -> float:
        """How long a pre-swing or a post-swing may take, in song seconds."""
        return rewards.MAX_SWING_S * self.course.speed


@frozen(kw_only=True)
class TorchSaber(Simulator[TorchState]):
    """Scores swing angles alone, with no accuracy points and no combo multiplier.

    Each plan gets three reward terms: its mean note score, the fraction of the bombs that it hits, and its clearance
    from walls in metres.
    """

    device: str = "cpu"

    def declines(self, level: Level) -> str | None:
        """Return why a level cannot be simulated, which is when its lanes rotate, or None if it can."""
        # "facings" marks a level in which the player must turn to face the notes.
        return "its lanes turn, and TorchSaber's do not" if "facings" in level.goal_kinds else None

    def start(self, level: Level, player: Player) -> TorchState:
        """Lay the level out for the player, and copy it to the device."""
        course = lay_out(level, player)
        device = device_named(self.device)
        return TorchState(
            level=level,
            player=player,
            course=course,
            blocks=tensors.load_blocks(device, course.blocks),
            walls=tensors.load_walls(device, course.walls),
            cuts=tensors.initial_cuts(device, len(course.blocks)),
        )

    def evaluate(self, state: TorchState, plans: Plans) -> Outcomes:
        """Score all plans in one batch, and copy their reward terms to the host."""
        return Outcomes(dict(zip(REWARD_TERMS, self.terms(state, plans).cpu().numpy().astype(float), strict=True)))

    @on_one_thread()
    def terms(self, state: TorchState, plans: Plans) -> Tensor:
        """Return each plan's note score, bombs hit and wall clearance, as a (3, plans) tensor on the device."""
        nearby, window, cuts = _simulate(state, plans)
        blocks = slice_fields(state.blocks, nearby)
        score, bombs = rewards.score_and_bomb_terms(blocks, cuts, window, state.max_swing_s)
        nearby_walls = state.course.walls_between(float(plans.times_s[0]), float(plans.times_s[-1]))
        clearances_m = collisions.wall_clearances_m(slice_fields(state.walls, nearby_walls), window)
        return torch.stack([score, bombs, clearances_m])

    @on_one_thread()
    def advance(self, state: TorchState, motion: Motion) -> None:
        """Play a motion in chunks, and update the state's cuts, its time, and whether the level has ended."""
        for start in range(0, len(motion), _MAX_CHUNK_FRAMES):
            chunk = motion[start : start + _MAX_CHUNK_FRAMES]
            nearby, _, cuts = _simulate(state, Plans(chunk.times_s, chunk.poses[None]))
            for stored, updated in zip(state.cuts, cuts, strict=True):
                stored[:, nearby] = updated
            state.time_s = float(chunk.times_s[-1])
            state.frame_count += len(chunk)
            recent = Motion.join([state.recent, chunk]) if state.recent else chunk
            state.recent = recent[int(recent.times_s.searchsorted(state.time_s - state.max_swing_s)) :]
            state.played.append(chunk)
        state.done = state.time_s >= state.course.end_s

    def result(self, state: TorchState) -> Result:
        """Return the result so far, whose score is the sum of the points with no combo multiplier.

        The paper has no energy bar, so the game's own rules for energy decide whether the player fails.
        """
        motion = Motion.join(state.played or [state.player.standing()])
        result = build_result(state.course, _cuts_to_table(state, motion.times_s), motion)
        return evolve(
            result, score=float(result.targets["points"].sum()), max_score=float(result.targets["max_points"].sum())
        )


def _simulate(state: TorchState, plans: Plans) -> tuple[slice, FrameWindow, Cuts]:
    """Play each plan from the state, without changing the state.

    Returns:
        The slice of the blocks that the plans may touch, the state's recent frames followed by each plan's, and those
        blocks' cuts after each plan.
    """
    device = state.cuts.frame.device
    recent = state.recent or plans[0][:0]  # no frames at the level's start
    times_s = np.concatenate([recent.times_s, plans.times_s])
    recent_poses = to_tensor(device, recent.poses).expand(len(plans), -1, -1, -1)
    poses = torch.cat([recent_poses, to_tensor(device, plans.poses)], dim=1)
    window = FrameWindow(to_tensor(device, times_s), poses, state.frame_count - len(recent), len(recent))

    nearby = state.course.blocks_between(float(times_s[0]) - MISSED_AFTER_S, float(times_s[-1]))
    reachable = to_tensor(device, _reachable_frames(state.course.blocks[nearby], times_s, len(recent)))
    blades = collisions.blade_directions(poses)
    cuts = slice_fields(state.cuts, np.s_[:, nearby])
    cuts = collisions.detect_contacts(slice_fields(state.blocks, nearby), cuts, window, blades, reachable)
    # The most frames that a pre-swing or a post-swing can span.
    max_frames = int((times_s.searchsorted(times_s + state.max_swing_s, "right") - np.arange(len(times_s))).max())
    return nearby, window, rewards.measure_swings(cuts, window, blades, max_frames, state.max_swing_s)


def _reachable_frames(blocks: Table, times_s: Floats, played_count: int) -> Table:
    """Return a (blocks, frames) array of the indices into `times_s` at which each block is within reach.

    A block is within reach from `lead_s` before its time until it counts as missed. The first `played_count` frames
    were already played, and are left out. Contact is tested between consecutive frames, so each row starts one frame
    early. Short rows are padded by repeating their last index.
    """
    first = (times_s.searchsorted(blocks["time_s"] - blocks["lead_s"]).clip(min=played_count) - 1).clip(min=0)
    last = times_s.searchsorted(blocks["time_s"] + MISSED_AFTER_S).clip(first, len(times_s) - 1)
    return np.asarray(np.minimum(first[:, None] + np.arange((last - first).max(initial=1) + 1), last[:, None]))


def _cuts_to_table(state: TorchState, times_s: Floats) -> Table:
    """Copy the state's cuts to the CPU, as a structured array of each block's stage, time of judging and points.

    The stage is GOOD for a good cut, and BAD for any other contact. An untouched block is PASSED if it went by before
    the last of `times_s`, the times of all frames played, and otherwise PENDING.
    """
    blocks = state.course.blocks
    frame = state.cuts.frame[0].cpu().numpy()
    is_good = state.cuts.is_good[0].cpu().numpy()
    passed_s = blocks["time_s"] + MISSED_AFTER_S
    cuts = np.zeros(len(blocks), CUT)
    cuts["stage"] = np.select(
        [is_good, frame != UNTOUCHED, passed_s < times_s[-1]], [Stage.GOOD, Stage.BAD, Stage.PASSED], Stage.PENDING
    )
    cuts["judged_s"] = np.where(frame == UNTOUCHED, passed_s, times_s[frame])
    cuts["points"] = np.round(rewards.note_scores(state.blocks, state.cuts)[0].cpu().numpy() * blocks["max_points"])
    return cuts
