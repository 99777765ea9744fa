"""Whether a playtest points at the places where people fail and lose points, on songs that its model has not seen.

    python benchmarks/people.py DATA MODELS [--part misses|points|leaderboards]...

See plays.py and demand_data.py for the data folder; folds.py trains the MODELS. Each figure stands beside that of note
density, which is the number of notes within a second to either side.

misses        On each level with five or more plays, the risk and the findings against the notes that people failed.
points        On the same levels, the points lost in each four seconds by the people and by the player nearest to them.
leaderboards  On ranked levels, the elite player and the rating against the ten best plays and the stars.
"""

import argparse
import logging
import multiprocessing
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.stats import mannwhitneyu, poisson, spearmanr

import ghostplay
from demand_data import leaderboard_notes, write_map
from figures import Figure, report
from folds import model_for
from ghostplay import Judgement, Severity
from plays import crowds, read_play, rows

WINDOW_S, FEWEST_NOTES, NEAR_S = 4, 4, 0.5


def density(times_s, at_s):
    return times_s.searchsorted(at_s + 1.0, "right") - times_s.searchsorted(at_s - 1.0)


def window_means(times_s, values, count):
    windows = (times_s // WINDOW_S).astype(int)
    return np.bincount(windows, values, count)[:count] / np.bincount(windows, minlength=count)[:count].clip(min=1)


def agreement(times_s, losses, plays, level):
    """Spearman's correlation over windows with people's losses, for the level's one player and for note density."""
    notes = np.bincount((times_s // WINDOW_S).astype(int)) / plays
    simulated = window_means(level.targets, 1 - level.players[0].target_scores, len(notes))
    people, busy = window_means(times_s, losses, len(notes)), notes >= FEWEST_NOTES
    return [spearmanr(guess[busy], people[busy]).statistic for guess in (simulated, notes)]


def crowd_map(plays, njs, folder):
    """The map that the plays' events name, and their records."""
    replays = [read_play(play) for play in plays]
    level = max((replay.level for replay in replays), key=lambda level: level.counts["notes"])
    notes = [(time_s, *note) for time_s, chord in level.chords().items() for note in chord]
    return write_map(Path(folder), notes, njs), [replay.recorded for replay in replays]


def area_under_curve(guesses, failed, passed):
    """The chance that a failed moment has a higher guess than a passed one."""
    return mannwhitneyu(guesses.repeat(failed), guesses.repeat(passed)).statistic / (failed.sum() * passed.sum())


def covered(spans_s, moments_s, slack_s):
    return np.any(
        [moments_s < -np.inf, *((moments_s >= a - slack_s) & (moments_s <= b + slack_s) for a, b in spans_s)], 0
    )


def misses(plays, njs, model):
    with tempfile.TemporaryDirectory() as folder:
        map, records = crowd_map(plays, njs, folder)
        level = ghostplay.playtest(map, demand=model).levels[0]
    moments_s, moment_of = np.unique(level.targets.round(3), return_inverse=True)
    lost_s = [record.targets["time_s"][record.targets["judgement"] != Judgement.GOOD] for record in records]
    failed = sum(covered(zip(own, own, strict=True), moments_s, 0.01) for own in lost_s)
    is_hot = (failed >= 3) & (poisson.sf(failed - 1, failed.mean()) < 0.002)
    places = [(one.start_s, one.end_s) for one in level.findings]
    is_named = covered(places, moments_s, NEAR_S)
    is_warned = covered([(f.start_s, f.end_s) for f in level.findings if f.severity > Severity.INFO], moments_s, 0.01)
    sums = {"fails": failed.sum(), "moments": len(failed), "hot": is_hot.sum(), "named": is_named.sum()}
    sums |= {"hot named": (is_hot & is_named).sum(), "warned": failed[is_warned].sum()}
    sums |= {"by luck": failed.mean() * is_warned.sum(), "warnings": is_warned.sum()}
    chances = 1 - np.exp(np.bincount(moment_of, np.log1p(-level.risk)))
    sums["expected"] = len(records) * chances.sum()
    for name, guess in ("risk", chances), ("density", density(level.targets, moments_s)):
        order = np.argsort(-guess, kind="stable")
        sums[f"{name} area"] = failed.sum() and failed.sum() * area_under_curve(guess, failed, len(records) - failed)
        sums[f"{name} tenth"] = failed[order[: len(order) // 10]].sum()
        sums[f"{name} hot"] = is_hot[covered_by_best(order, moments_s, is_named.sum())].sum()
    return sums


def covered_by_best(order, moments_s, count):
    """The moments near those that come first in this order, until there are as many as the findings cover."""
    is_near = np.zeros(len(order), bool)
    for moment in order:
        if is_near.sum() >= count:
            break
        is_near |= np.abs(moments_s - moments_s[moment]) <= NEAR_S
    return is_near


def misses_figures(levels):
    total = {name: sum(level[name] for level in levels) for name in levels[0]}
    yield Figure(f"AUC of risk on {len(levels)} levels", total["risk area"] / total["fails"], low=0.68)
    yield Figure("  of note density", total["density area"] / total["fails"])
    yield Figure("fails in the riskiest tenth", total["risk tenth"] / total["fails"], low=0.25)
    yield Figure("  in the densest", total["density tenth"] / total["fails"])
    yield Figure(f"share of {total['hot']} hot spots in a finding", total["hot named"] / total["hot"], low=0.33)
    yield Figure("  in as much of the densest", total["density hot"] / total["hot"])
    yield Figure("share of all moments in a finding", total["named"] / total["moments"], high=0.15)
    yield Figure(
        f"fails under warnings over luck, {total['warnings']} moments", total["warned"] / total["by luck"], low=3
    )
    yield Figure("fails over those that the risk expects", total["fails"] / total["expected"])


def points(plays, njs, model):
    with tempfile.TemporaryDirectory() as folder:
        map, records = crowd_map(plays, njs, folder)
        times_s = np.concatenate([record.targets["time_s"] for record in records])
        scores = np.concatenate([record.target_scores for record in records])
        ladder = ghostplay.playtest(map, runs=1, demand=model).levels[0].players
        nearest = min(ladder, key=lambda player: abs(player.target_scores.mean() - scores.mean())).name
        level = ghostplay.playtest(map, players=[nearest], runs=16, demand=model).levels[0]
    return agreement(times_s, 1 - scores, len(records), level)


def points_figures(levels):
    simulated, dense = np.mean(levels, axis=0)
    yield Figure(f"where people lose points, mean Spearman on {len(levels)} levels", simulated, low=0.58)
    yield Figure("  for note density", dense)


def leaderboards(row, notes, map, model):
    level = ghostplay.playtest(map, players=["elite"], runs=8, demand=model).levels[0]
    times_s, distances_m = np.array([(n["time_s"], n["distance_m"]) for n in notes if n["distance_m"]], float).T
    where, where_dense = agreement(times_s, distances_m, 1, level)
    known = {key: float(row[key] or "nan") for key in ("stars", "scoresaber_stars", "pass", "acc", "tech", "accuracy")}
    found = {"rating": level.rating, "elite": level.players[0].accuracy, "passes": level.players[0].pass_rate}
    found |= {"where": where, "where dense": where_dense, "density": len(level.targets) / np.ptp(level.targets)}
    return known | found | {f"rated {part}": stars for part, stars in level.rating_parts.items()}


def leaderboards_figures(levels):
    table = {name: np.array([level[name] for level in levels]) for name in levels[0]}
    yield Figure(
        f"Spearman with stars on {len(levels)} levels", spearmanr(table["rating"], table["stars"])[0], low=0.97
    )
    yield Figure("  for note density", spearmanr(table["density"], table["stars"])[0])
    for part, theirs in ("passing", "pass"), ("accuracy", "acc"), ("tech", "tech"):
        yield Figure(f"  for {part}, with BeatLeader's", spearmanr(table[f"rated {part}"], table[theirs])[0])
        yield Figure("    for note density", spearmanr(table["density"], table[theirs])[0])
    yield Figure(
        "gap from ScoreSaber's stars", np.nanmean(np.abs(table["rating"] - table["scoresaber_stars"])), high=0.7
    )
    yield Figure("r with the top ten's accuracy", np.corrcoef(table["elite"], table["accuracy"])[0, 1], low=0.9)
    yield Figure("  for note density", -np.corrcoef(table["density"], table["accuracy"])[0, 1])
    yield Figure("elite's accuracy less the top ten's", np.mean(table["elite"] - table["accuracy"]))
    yield Figure("elite passes", table["passes"].mean(), low=0.98)
    yield Figure("where the top ten lose points", table["where"].mean(), low=0.72)
    yield Figure("  for note density", table["where dense"].mean())


PARTS = {"misses": (misses, misses_figures), "points": (points, points_figures)}
PARTS["leaderboards"] = leaderboards, leaderboards_figures


def cases_of(part, data, models):
    if part != "leaderboards":
        speeds = {row["level_key"]: float(row["njs"]) for row in rows(data / "clips.tsv")}
        return [(plays, speeds[key], model_for(data, models, key)) for key, plays in crowds(data).items()]
    return [
        (
            row,
            leaderboard_notes(data, row["level"]),
            models / "maps" / row["level"],
            model_for(data, models, row["level"]),
        )
        for row in rows(data / "leaderboards.tsv")
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path)
    parser.add_argument("--part", action="append", choices=list(PARTS))
    parser.add_argument("--workers", type=int)
    arguments, figures = parser.parse_args(), []
    with multiprocessing.get_context("spawn").Pool(arguments.workers, logging.disable, [logging.WARNING]) as pool:
        for part in arguments.part or PARTS:
            measure, summarise = PARTS[part]
            figures += summarise(pool.starmap(measure, cases_of(part, arguments.data, arguments.models), 1))
    return report(figures)


if __name__ == "__main__":
    sys.exit(main())
