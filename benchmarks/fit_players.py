"""Fit the built-in players to human plays, and print the settings for registry.yaml.

    python benchmarks/fit_players.py DATA [--rounds N]

Each human play is paired with the built-in player of its band of accuracy, on the same level. The `strain` weights
are a regression of the points that people lose on the planner's causes. The other settings are moved, round after
round, by the gap between the human cuts and the simulated ones. The fit starts from the registry's present settings.
"""

import argparse
import multiprocessing
from pathlib import Path

import attrs
import numpy as np
import yaml
from numpy.lib.recfunctions import structured_to_unstructured
from scipy.optimize import nnls

from ghostplay import Generator, LevelSet, Replay
from ghostplay._registry.options import composer_for
from ghostplay._rollout import roll_out
from ghostplay_beatsaber.course.tables import Kind
from ghostplay_beatsaber.replays import bsor, encode_replay
from ghostplay_beatsaber.replays.ids import blocks_named
from ghostplay_beatsaber.replays.read import read_recording
from ghostplay_beatsaber.replays.recording import Outcome
from ghostplay_planner.kernels.tables import CAUSES
from plays import split, whole_level

BANDS = {"novice": 0.0, "casual": 0.82, "skilled": 0.88, "expert": 0.93, "elite": 0.96}  # from this share of points
# People seldom finish and upload a level that is beyond them, so their plays cannot tell what that costs.
FITTED = [index for index, cause in enumerate(CAUSES.names) if cause not in ("overload", "late_sight")]
# Each player's own settings: the measure that one follows, by what power, and within which bounds.
BASES = {
    "aim_spread_m": ("distance", 1.0, (0.001, 1)),
    "swing_size": ("swing", -0.12, (0.5, 3)),
    "timing_spread_s": ("failed", 0.3, (0.006, 0.022)),
}
SHOWN = ("distance", "swing", "failed", "loss")
RUNS, STEP, RIDGE, FLOOR = 2, 0.7, 30.0, 0.001
SETTLING_ROUNDS = 2  # the last rounds leave the causes alone, so that the players' own settings can catch up
WINDOW_S, WINDOW_WEIGHT, LONGEST_PLAY = 4.0, 8.0, 800


class Watched(Generator):
    """A planner that keeps every swing that it scripts."""

    def __init__(self, planner):
        self.planner, self.swings = planner, ({}, {})

    def start(self, player, rng):
        return self.planner.start(player, rng)

    def propose(self, turn):
        return self.planner.propose(turn)

    def perform(self, turn, plans, choice):
        motion = self.planner.perform(turn, plans, choice)
        for swings, hand in zip(self.swings, turn.memory.hands, strict=True):
            swings.update({float(move["start_s"]): move for move in hand.script[hand.script["is_swing"]]})
        return motion

    def demands_at(self, blocks):
        """(blocks, causes), from the nearest swing of each block's hand."""
        demands = np.zeros((len(blocks), len(CAUSES)))
        for hand, swings in enumerate(self.swings):
            if swings:
                moves, own = np.array(list(swings.values())), blocks["colour"] == hand
                times_s = blocks["time_s"][own, None]
                nearest = np.maximum(moves["start_s"] - times_s, times_s - moves["end_s"]).argmin(axis=1)
                demands[own] = structured_to_unstructured(moves["demands"][nearest])
        return demands


def errors(events):
    """The plain notes, and for each the measures of error that are fitted; NaN where a failed note has none."""
    blocks = blocks_named(events)
    plain = (blocks["kind"] == Kind.NOTE) & ~blocks["arc_head"] & ~blocks["arc_tail"]
    events, good = events[plain], np.where(events["outcome"][plain] == Outcome.GOOD, 1, np.nan)
    swing = (70 * (1 - events["before"].clip(0, 1)) + 30 * (1 - events["after"].clip(0, 1))) / 115
    return blocks[plain], {
        "distance": good * events["distance_m"].clip(0, 0.6),
        "swing": good * swing,
        "size": good * -np.log(events["before"].clip(0.2, 1.3)),
        "loss": np.nan_to_num(good * (swing + 15 / 115 * (events["distance_m"] / 0.3).clip(0, 1)), nan=1),
    }


def moments(blocks, demands, values):
    """A play's terms of the normal equations. Its own mean is taken out, and windows count as well as notes."""
    known = np.isfinite(values)
    rows = np.column_stack([demands, values])[known]
    rows -= rows.mean(axis=0)
    _, window, counts = np.unique(blocks["time_s"][known] // WINDOW_S, return_inverse=True, return_counts=True)
    means = (np.array([np.bincount(window, column) for column in rows.T]) / counts).T[counts >= 4]
    return 0.25 * min(LONGEST_PLAY / len(rows), 1) * rows.T @ rows + 2 * WINDOW_WEIGHT * means.T @ means


def summary(events, watched):
    blocks, measures = errors(events)
    demands, relative_loss = watched.demands_at(blocks), (measures["loss"] / measures["loss"].mean()).clip(0, 5)
    return {
        "strain": moments(blocks, demands, relative_loss),
        "shrink": moments(blocks, demands, measures["size"]),
        **{name: np.nanmean(values) for name, values in measures.items()},
        "failed": np.isnan(measures["distance"]).mean(),
    }


def rig_of(player, settings):
    return composer_for(Path(), {"settings": {"planner": settings}}, game="beatsaber", registry=None).rig(player)


def paired(job):
    """A human play's summary, and those of simulated runs of its level."""
    play, player, settings, seed = job
    level, rig, simulated = whole_level(play), rig_of(player, settings), []
    for run in range(RUNS):
        watched = Watched(rig.generator)
        motion, _ = roll_out(attrs.evolve(rig, generator=watched), level, np.random.default_rng([*seed, run]))
        levels = LevelSet(path=play, title="", hash="", levels=(level,))
        data = encode_replay(Replay(level=level, player=rig.player, motion=motion), levels)
        simulated.append(summary(bsor.decode(data).events, watched))
    human = summary(read_recording(play).events, watched)
    return human, {name: np.mean([run[name] for run in simulated], axis=0) for name in human}


def normal_equations(summaries, name):
    total = sum(one[name] for one in summaries)
    return total[FITTED][:, FITTED] + RIDGE * np.eye(len(FITTED)), total[FITTED, -1]


def band_of(play):
    share = 1 - errors(read_recording(play).events)[1]["loss"].mean()
    return [player for player, least in BANDS.items() if share >= least][-1]


def move_causes(causes, humans, ghosts):
    """A cause that eases a swing gets no weight."""
    names, (matrix, vector) = [CAUSES.names[index] for index in FITTED], normal_equations(humans, "strain")
    root = np.linalg.cholesky(matrix)
    strain = nnls(root.T, np.linalg.solve(root, vector))[0]
    human, ghost = (np.linalg.solve(*normal_equations(side, "shrink")) for side in (humans, ghosts))
    shrink = np.array([causes["shrink"][name] for name in names]) + STEP * (human - ghost)
    for kind, weights in ("strain", strain), ("shrink", shrink):
        causes[kind] |= zip(names, weights.clip(min=0).round(3).tolist(), strict=True)


def move_bases(player, base, humans, ghosts):
    human, ghost = ({name: np.mean([one[name] for one in side]) for name in SHOWN} for side in (humans, ghosts))
    print(f"# {player:8}{len(humans):3} plays", *(f"{name} {human[name]:.4f}/{ghost[name]:.4f}" for name in SHOWN))
    for setting, (measure, power, (low, high)) in BASES.items():
        change = np.clip(((human[measure] + FLOOR) / (ghost[measure] + FLOOR)) ** power, 0.7, 1.4)
        base[setting] = float(f"{np.clip(base[setting] * change, low, high):.3g}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--rounds", type=int, default=8)
    arguments = parser.parse_args()
    bands = {play: band_of(play) for plays in split(arguments.data)[0].values() for play in plays}
    planners = {player: rig_of(player, {}).generator for player in BANDS}
    causes = {kind: attrs.asdict(getattr(planners["skilled"], kind)) for kind in ("strain", "shrink")}
    bases = {player: {setting: getattr(planner, setting) for setting in BASES} for player, planner in planners.items()}
    with multiprocessing.get_context("spawn").Pool() as pool:
        for number in range(arguments.rounds):
            print(f"# round {number + 1}, human/simulated", flush=True)
            jobs = [(play, band, causes | bases[band], (number, i)) for i, (play, band) in enumerate(bands.items())]
            pairs = pool.map(paired, jobs, 1)
            if number < arguments.rounds - SETTLING_ROUNDS:
                move_causes(causes, *zip(*pairs, strict=True))
            for player, base in bases.items():
                own = [pair for pair, band in zip(pairs, bands.values(), strict=True) if band == player]
                move_bases(player, base, *zip(*own, strict=True))
            # The weakest band has few plays, so its timing is only known to be no better than the next one's.
            weakest, next_up, *_ = bases.values()
            weakest["timing_spread_s"] = max(weakest["timing_spread_s"], next_up["timing_spread_s"])
    print(yaml.safe_dump(causes | bases, sort_keys=False))


if __name__ == "__main__":
    main()
