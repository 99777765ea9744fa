"""Measure whether a playtest finds the places where people miss and lose points, on songs that its model has not seen.

    python benchmarks/people.py DATA MODELS [--part misses|points|leaderboards]...

See plays.py and demand_data.py for the data folder; folds.py trains the MODELS. The baseline is note density, the
number of notes within a second on either side. A moment is a time with one or more notes.

misses        On each level with five or more plays, compare risk and findings with people's misses and bad cuts.
points        On the same levels, compare the points lost in each 4 s by people and by the nearest simulated player.
leaderboards  On ranked levels, compare the elite player with the ten best plays, and the rating with the stars.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.stats import mannwhitneyu, poisson, spearmanr

import ghostplay
from cli import add_part_flag, add_workers_flag, make_parser, make_pool
from demand_data import read_leaderboard_notes, write_map
from figures import Figure, report
from folds import add_models_argument, held_out_model
from ghostplay import Judgement, Severity
from plays import popular_levels, read_play, read_tsv

WINDOW_S = 4
MIN_WINDOW_NOTES = 4
NEAR_S = 0.5  # a finding covers the moments this close to it
SAME_TIME_S = 0.01
# A hot spot is a moment with at least this many failures, and more than a Poisson rate would plausibly give.
MIN_HOT_SPOT_FAILURES = 3
HOT_SPOT_P_VALUE = 0.002


def note_density(times_s, at_s):
    """Count the notes within a second of each time in `at_s`."""
    return times_s.searchsorted(at_s + 1.0, "right") - times_s.searchsorted(at_s - 1.0)


def window_means(times_s, values, window_count):
    """Average the values in each window of time. An empty window gives 0."""
    windows = (times_s // WINDOW_S).astype(int)
    sums = np.bincount(windows, values, window_count)[:window_count]
    counts = np.bincount(windows, minlength=window_count)[:window_count]
    return sums / counts.clip(min=1)


def loss_correlations(times_s, losses, play_count, level):
    """Return Spearman's correlation of people's losses in each window with the simulated player's, and with density."""
    notes = np.bincount((times_s // WINDOW_S).astype(int)) / play_count
    simulated = window_means(level.targets, 1 - level.players[0].target_scores, len(notes))
    human = window_means(times_s, losses, len(notes))
    is_busy = notes >= MIN_WINDOW_NOTES
    return [spearmanr(predictor[is_busy], human[is_busy]).statistic for predictor in (simulated, notes)]


def rebuild_map(plays, njs, folder):
    """Write the map that the plays' note events describe. Return its path and the plays' recorded results."""
    replays = [read_play(play) for play in plays]
    level = max((replay.level for replay in replays), key=lambda level: level.counts["notes"])
    notes = [(time_s, *note) for time_s, chord in level.chords().items() for note in chord]
    return write_map(Path(folder), notes, njs), [replay.recorded for replay in replays]


def area_under_curve(scores, failed, passed):
    """Return the probability that a failure scores above a success, given the count of each at every moment."""
    u_statistic = mannwhitneyu(scores.repeat(failed), scores.repeat(passed)).statistic
    return u_statistic / (failed.sum() * passed.sum())


def within_spans(spans_s, times_s, margin_s):
    """Mark the times that lie in any (start, end) span, widened by a margin."""
    is_within = np.zeros(len(times_s), bool)
    for start_s, end_s in spans_s:
        is_within |= (times_s >= start_s - margin_s) & (times_s <= end_s + margin_s)
    return is_within


def cover_top_moments(ranking, moments_s, count):
    """Mark the moments near the top-ranked ones, going down the ranking until at least `count` are marked."""
    is_near = np.zeros(len(ranking), bool)
    for index in ranking:
        if is_near.sum() >= count:
            break
        is_near |= np.abs(moments_s - moments_s[index]) <= NEAR_S
    return is_near


def count_failures(records, moments_s):
    """Count the plays that have a miss or a bad cut at each moment."""
    counts = np.zeros(len(moments_s), int)
    for record in records:
        failed_s = record.targets["time_s"][record.targets["judgement"] != Judgement.GOOD]
        counts += within_spans(zip(failed_s, failed_s, strict=True), moments_s, SAME_TIME_S)
    return counts


def measure_misses(plays, njs, model):
    """Compare one level's playtest with people's failures. The returned counts can be summed over levels."""
    with tempfile.TemporaryDirectory() as folder:
        map_path, records = rebuild_map(plays, njs, folder)
        level = ghostplay.playtest(map_path, demand=model).levels[0]
    moments_s, moment_of_target = np.unique(level.targets.round(3), return_inverse=True)
    failed = count_failures(records, moments_s)
    is_hot_spot = (failed >= MIN_HOT_SPOT_FAILURES) & (poisson.sf(failed - 1, failed.mean()) < HOT_SPOT_P_VALUE)
    findings = [occurrence for finding in level.findings for occurrence in finding.split()]
    finding_spans_s = [(finding.start_s, finding.end_s) for finding in findings]
    warning_spans_s = [(finding.start_s, finding.end_s) for finding in findings if finding.severity > Severity.INFO]
    in_finding = within_spans(finding_spans_s, moments_s, NEAR_S)
    in_warning = within_spans(warning_spans_s, moments_s, SAME_TIME_S)
    moment_risk = 1 - np.exp(np.bincount(moment_of_target, np.log1p(-level.risk)))  # of failing any of its notes
    counts = {
        "failures": failed.sum(),
        "expected failures": len(records) * moment_risk.sum(),
        "moments": len(failed),
        "moments in findings": in_finding.sum(),
        "moments in warnings": in_warning.sum(),
        "hot spots": is_hot_spot.sum(),
        "hot spots in findings": (is_hot_spot & in_finding).sum(),
        "failures in warnings": failed[in_warning].sum(),
        "failures in warnings by chance": failed.mean() * in_warning.sum(),
    }
    for name, scores in ("risk", moment_risk), ("density", note_density(level.targets, moments_s)):
        ranking = np.argsort(-scores, kind="stable")
        auc = area_under_curve(scores, failed, len(records) - failed) if failed.any() else 0
        counts[f"{name} weighted AUC"] = failed.sum() * auc
        counts[f"{name} top tenth"] = failed[ranking[: len(ranking) // 10]].sum()
        counts[f"{name} hot spots"] = is_hot_spot[cover_top_moments(ranking, moments_s, in_finding.sum())].sum()
    return counts


def summarise_misses(levels):
    """Yield the figures from each level's `measure_misses`."""
    total = {name: sum(level[name] for level in levels) for name in levels[0]}
    failures = total["failures"]
    hot_spots = total["hot spots"]
    yield Figure(f"AUC of risk on {len(levels)} levels", total["risk weighted AUC"] / failures, low=0.68)
    yield Figure("  of note density", total["density weighted AUC"] / failures)
    yield Figure("fraction of failures in the riskiest tenth", total["risk top tenth"] / failures, low=0.25)
    yield Figure("  in the densest tenth", total["density top tenth"] / failures)
    yield Figure(f"fraction of {hot_spots} hot spots in findings", total["hot spots in findings"] / hot_spots, low=0.33)
    yield Figure("  in as many of the densest moments", total["density hot spots"] / hot_spots)
    yield Figure("fraction of all moments in findings", total["moments in findings"] / total["moments"], high=0.15)
    yield Figure(
        f"failure rate inside warnings relative to chance, {total['moments in warnings']} moments",
        total["failures in warnings"] / total["failures in warnings by chance"],
        low=3,
    )
    yield Figure("failures relative to those that the risk predicts", failures / total["expected failures"])


def measure_points(plays, njs, model):
    """Return one level's `loss_correlations`, for the built-in player whose mean score is nearest to people's."""
    with tempfile.TemporaryDirectory() as folder:
        map_path, records = rebuild_map(plays, njs, folder)
        times_s = np.concatenate([record.targets["time_s"] for record in records])
        scores = np.concatenate([record.target_scores for record in records])
        players = ghostplay.playtest(map_path, runs=1, demand=model).levels[0].players
        nearest = min(players, key=lambda player: abs(player.target_scores.mean() - scores.mean()))
        level = ghostplay.playtest(map_path, players=[nearest.name], runs=16, demand=model).levels[0]
    return loss_correlations(times_s, 1 - scores, len(records), level)


def summarise_points(levels):
    """Yield the figures from each level's `measure_points`."""
    simulated, density = np.mean(levels, axis=0)
    yield Figure(f"where people lose points, mean Spearman on {len(levels)} levels", simulated, low=0.58)
    yield Figure("  for note density", density)


def measure_leaderboard(row, notes, map_path, model):
    """Return a ranked level's published figures together with those of the elite's playtest."""
    level = ghostplay.playtest(map_path, players=["elite"], runs=8, demand=model).levels[0]
    cuts = [(note["time_s"], note["distance_m"]) for note in notes if note["distance_m"]]
    times_s, distances_m = np.array(cuts, float).T
    loss_correlation, density_loss_correlation = loss_correlations(times_s, distances_m, 1, level)
    return {
        **{key: float(row[key] or "nan") for key in ("stars", "scoresaber_stars", "pass", "acc", "tech", "accuracy")},
        **{f"{part} rating": stars for part, stars in level.rating_parts.items()},
        "rating": level.rating,
        "elite accuracy": level.players[0].accuracy,
        "elite pass rate": level.players[0].pass_rate,
        "loss correlation": loss_correlation,
        "density loss correlation": density_loss_correlation,
        "density": len(level.targets) / np.ptp(level.targets),
    }


def summarise_leaderboards(levels):
    """Yield the figures from each level's `measure_leaderboard`."""
    table = {name: np.array([level[name] for level in levels]) for name in levels[0]}

    def spearman(first, second):
        return spearmanr(table[first], table[second]).statistic

    def pearson(first, second):
        return np.corrcoef(table[first], table[second])[0, 1]

    yield Figure(f"Spearman with stars on {len(levels)} levels", spearman("rating", "stars"), low=0.97)
    yield Figure("  for note density", spearman("density", "stars"))
    for part, beatleader_column in ("passing", "pass"), ("accuracy", "acc"), ("tech", "tech"):
        yield Figure(f"  for {part}, with BeatLeader's", spearman(f"{part} rating", beatleader_column))
        yield Figure("    for note density", spearman("density", beatleader_column))
    star_errors = np.abs(table["rating"] - table["scoresaber_stars"])
    yield Figure("mean absolute error from ScoreSaber's stars", np.nanmean(star_errors), high=0.7)
    yield Figure("r with the top ten's accuracy", pearson("elite accuracy", "accuracy"), low=0.9)
    yield Figure("  for note density", -pearson("density", "accuracy"))
    yield Figure("elite's accuracy minus the top ten's", np.mean(table["elite accuracy"] - table["accuracy"]))
    yield Figure("elite's pass rate", table["elite pass rate"].mean(), low=0.98)
    yield Figure("where the top ten lose points, mean Spearman", table["loss correlation"].mean(), low=0.72)
    yield Figure("  for note density", table["density loss correlation"].mean())


def popular_level_jobs(data, models):
    """List (plays, NJS, model) for each level that many people played."""
    njs = {row["level_key"]: float(row["njs"]) for row in read_tsv(data / "clips.tsv")}
    return [(plays, njs[key], held_out_model(data, models, key)) for key, plays in popular_levels(data).items()]


def leaderboard_jobs(data, models):
    """List (row of leaderboards.tsv, tallies of notes, map, model) for each ranked level."""
    jobs = []
    for row in read_tsv(data / "leaderboards.tsv"):
        name = row["level"]
        jobs.append(
            (row, read_leaderboard_notes(data, name), models / "maps" / name, held_out_model(data, models, name))
        )
    return jobs


PARTS = {
    "misses": (popular_level_jobs, measure_misses, summarise_misses),
    "points": (popular_level_jobs, measure_points, summarise_points),
    "leaderboards": (leaderboard_jobs, measure_leaderboard, summarise_leaderboards),
}


def main():
    """Run the benchmark."""
    parser = make_parser(__doc__)
    add_models_argument(parser)
    add_part_flag(parser, PARTS)
    add_workers_flag(parser)
    args = parser.parse_args()
    figures = []
    with make_pool(args.workers) as pool:
        for part in args.part or PARTS:
            list_jobs, measure, summarise = PARTS[part]
            figures += summarise(pool.starmap(measure, list_jobs(args.data, args.models), chunksize=1))
    return report(figures)


if __name__ == "__main__":
    sys.exit(main())
