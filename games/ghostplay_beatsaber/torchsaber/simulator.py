"""TorchSaber in the Simulator role. The host picks blocks and frames by time alone, so it never waits on the device."""

import numpy as np
import torch
from attrs import define, evolve, field, frozen
from torch import Tensor

from ghostplay import Floats, Level, Motion, Outcomes, Plans, Player, Result, Simulator, State, Table
from ghostplay.learning import device_named, on_one_thread
from ghostplay_beatsaber.course.layout import Course, lay_out
from ghostplay_beatsaber.rules.kernels import TERMS
from ghostplay_beatsaber.rules.record import record
from ghostplay_beatsaber.rules.tables import CUT, Stage
from ghostplay_beatsaber.torchsaber import collisions, rewards, tensors
from ghostplay_beatsaber.torchsaber.collisions import LINGER_S
from ghostplay_beatsaber.torchsaber.tensors import UNTOUCHED, Blocks, Cuts, Slabs, Track, part_of

_LONGEST_STEP = 2048  # frames; a whole replay goes in pieces, which bounds the memory


@define(eq=False, kw_only=True)
class TorchState(State):
    course: Course
    blocks: Blocks
    slabs: Slabs
    cuts: Cuts  # for one plan: the one that was played
    recent: Motion | None = None
    frames: int = 0
    played: list[Motion] = field(factory=list)

    @property
    def swing_s(self) -> float:
        return rewards.SWING_S * self.course.speed


@frozen(kw_only=True)
class TorchSaber(Simulator[TorchState]):
    """The paper's proxy: swing angles alone, with no multiplier. The reward terms are those of `rules`."""

    device: str = "cpu"

    def declines(self, level: Level) -> str | None:
        return "its lanes turn, and TorchSaber's do not" if "facings" in level.goal_kinds else None

    def start(self, level: Level, player: Player) -> TorchState:
        course = lay_out(level, player)
        device = device_named(self.device)
        return TorchState(
            level=level,
            player=player,
            course=course,
            blocks=tensors.blocks_on(device, course.blocks),
            slabs=tensors.slabs_on(device, course.slabs),
            cuts=tensors.no_cuts(device, len(course.blocks)),
        )

    def evaluate(self, state: TorchState, plans: Plans) -> Outcomes:
        return Outcomes(dict(zip(TERMS, self.terms(state, plans).cpu().numpy().astype(float), strict=True)))

    @on_one_thread()
    def terms(self, state: TorchState, plans: Plans) -> Tensor:
        """(terms, plans), still on the device."""
        near, track, cuts = _step(state, plans)
        walls = state.course.slabs_between(float(plans.times_s[0]), float(plans.times_s[-1]))
        score, bombs = rewards.score_and_bombs(part_of(state.blocks, near), cuts, track, state.swing_s)
        return torch.stack([score, bombs, collisions.clearances_m(part_of(state.slabs, walls), track)])

    @on_one_thread()
    def advance(self, state: TorchState, motion: Motion) -> None:
        for start in range(0, len(motion), _LONGEST_STEP):
            piece = motion[start : start + _LONGEST_STEP]
            near, _, cuts = _step(state, Plans(piece.times_s, piece.poses[None]))
            for kept, new in zip(state.cuts, cuts, strict=True):
                kept[:, near] = new
            state.time_s, state.frames = float(piece.times_s[-1]), state.frames + len(piece)
            recent = Motion.join([state.recent, piece]) if state.recent else piece
            state.recent = recent[int(recent.times_s.searchsorted(state.time_s - state.swing_s)) :]
            state.played.append(piece)
        state.done = state.time_s >= state.course.end_s

    def result(self, state: TorchState) -> Result:
        """The paper has no energy. It is kept here by the game's rules, so that a play can fail."""
        motion = Motion.join(state.played or [state.player.standing()])
        result = record(state.course, _cut_rows(state, motion.times_s), motion)
        points, max_points = (float(result.targets[name].sum()) for name in ("points", "max_points"))
        return evolve(result, score=points, max_score=max_points)


def _step(state: TorchState, plans: Plans) -> tuple[slice, Track, Cuts]:
    """The blocks in reach, the frames, and what becomes of those blocks in each plan."""
    device, recent = state.cuts.frame.device, state.recent or plans[0][:0]
    times_s = np.concatenate([recent.times_s, plans.times_s])
    past = tensors.on(device, recent.poses).expand(len(plans), -1, -1, -1)
    poses = torch.cat([past, tensors.on(device, plans.poses)], dim=1)
    track = Track(tensors.on(device, times_s), poses, state.frames - len(recent), len(recent))

    near = state.course.blocks_between(float(times_s[0]) - LINGER_S, float(times_s[-1]))
    windows = tensors.on(device, _windows(state.course.blocks[near], times_s, len(recent)))
    blades, cuts = collisions.blades_of(poses), part_of(state.cuts, np.s_[:, near])
    cuts = collisions.touched(part_of(state.blocks, near), cuts, track, blades, windows)
    most_frames = int((times_s.searchsorted(times_s + state.swing_s, "right") - np.arange(len(times_s))).max())
    return near, track, rewards.swung(cuts, track, blades, most_frames, state.swing_s)


def _windows(blocks: Table, times_s: Floats, played: int) -> Table:
    """(blocks, frames): each block's new frames in reach, after the one before them. The last repeats as padding."""
    first = (times_s.searchsorted(blocks["time_s"] - blocks["lead_s"]).clip(min=played) - 1).clip(min=0)
    last = times_s.searchsorted(blocks["time_s"] + LINGER_S).clip(first, len(times_s) - 1)
    return np.asarray(np.minimum(first[:, None] + np.arange((last - first).max(initial=1) + 1), last[:, None]))


def _cut_rows(state: TorchState, times_s: Floats) -> Table:
    blocks, cuts = state.course.blocks, np.zeros(len(state.course.blocks), CUT)
    frame, good = state.cuts.frame[0].cpu().numpy(), state.cuts.good[0].cpu().numpy()
    gone_s = blocks["time_s"] + LINGER_S
    stages = [Stage.GOOD, Stage.BAD, Stage.PASSED]
    cuts["stage"] = np.select([good, frame != UNTOUCHED, gone_s < times_s[-1]], stages, Stage.OPEN)
    cuts["judged_s"] = np.where(frame == UNTOUCHED, gone_s, times_s[frame])
    cuts["points"] = np.round(rewards.note_scores(state.blocks, state.cuts)[0].cpu().numpy() * blocks["max_points"])
    return cuts
