"""Estimate people's abilities together with levels' difficulties, and place the built-in players on that scale.

    python benchmarks/abilities.py DATA

It is an explanatory item response model for continuous scores (De Boeck and Wilson, 2004):

    logit(accuracy) = ability - difficulty,    difficulty = slope * stars + the level's own effect

Strong people choose hard levels, which would flatten the slope. So a person's expected ability may rise with the stars
that they choose (Mundlak, 1978), and the slope comes from people who played several levels. See plays.py for DATA; this
also reads its leaderboards-scores.csv, leaderboards.tsv and tables/accuracy-by-rank.tsv.
"""

import argparse
import csv
import logging
import math
from pathlib import Path

import numpy as np
from attrs import frozen
from scipy.special import expit, logit

import ghostplay
from demand_data import on_one_scale
from plays import beat_saber, multiplied, read_play, rows, split

# The first of the ScoreSaber ranks that each player stands for. The elite stands for ranked levels' top tens.
FIRST_RANKS = {"casual": 15001, "skilled": 2001, "expert": 101}
# Standard deviations in logits: of one play's luck, of levels with the same stars, and of people who choose alike.
PLAY_SD, LEVEL_SD, PERSON_SD = 0.15, 0.2, 0.6


@frozen
class Score:
    person: str
    level: str
    stars: float
    accuracy: float
    play: Path | None = None  # None for a leaderboard's score


@frozen
class Scale:
    slope: float  # logits for each star
    abilities: dict[str, float]  # by person
    scores: list[Score]

    def accuracy(self, ability: float, stars: float) -> float:
        return float(expit(ability - self.slope * stars))

    def anchors(self, data: Path) -> dict[str, float]:
        """Return the ability of each built-in player but the novice, who lies below the data.

        A band of ranks gives a mean accuracy and a number of levels played, but not which. Their stars are taken to lie
        midway between two bounds: those of the easiest ranked levels, as many as were played; and those that the
        recorded people with such an accuracy chose, who often overreach.
        """
        recorded = [score for score in self.scores if score.play]
        line = np.polyfit([logit(score.accuracy) for score in recorded], [score.stars for score in recorded], 1)
        ranked_stars = sorted({score.level: score.stars for score in self.scores if not score.play}.values())
        bands = {int(row["from_rank"]): row for row in rows(data / "tables/accuracy-by-rank.tsv")}
        anchors = {}
        for player, rank in FIRST_RANKS.items():
            log_odds = logit(float(bands[rank]["accuracy_median"]))
            # The best hundred have played nearly every ranked level.
            fraction_played = int(bands[rank]["levels_played_median"]) / int(bands[1]["levels_played_median"])
            easiest_stars = np.mean(ranked_stars[: math.ceil(fraction_played * len(ranked_stars))])
            anchors[player] = float(log_odds + self.slope * (easiest_stars + np.polyval(line, log_odds)) / 2)
        top_tens = [self.abilities[score.person] for score in self.scores if not score.play]
        return anchors | {"elite": float(np.median(top_tens))}


def stars_of(level: ghostplay.Level) -> float:
    source = ghostplay.LevelSet(path=Path(level.id), title="", hash="", levels=(level,))
    return ghostplay.playtest(source, players=["elite"], runs=1).levels[0].rating


def recorded_scores(levels: dict[str, list[Path]]) -> list[Score]:
    """Read the plays of each level. Nothing links the anonymous plays, so each counts as another person's."""
    scores = []
    for level, plays in levels.items():
        replays = {play: read_play(play) for play in plays if not beat_saber().describe_replay(play).irregular}
        if replays:
            stars = stars_of(next(iter(replays.values())).level)
            for play, replay in replays.items():
                scores.append(Score(play.stem, level, stars, multiplied(replay.recorded.targets), play))
    return scores


def leaderboard_scores(data: Path) -> list[Score]:
    stars = {row["level"]: on_one_scale(row["stars"], None) for row in rows(data / "leaderboards.tsv")}
    with (data / "leaderboards-scores.csv").open(encoding="utf-8", newline="") as file:
        lines = list(csv.DictReader(file))
    return [Score(line["player"], line["level"], stars[line["level"]], float(line["accuracy"])) for line in lines]


def fit_scale(scores: list[Score]) -> Scale:
    """Fit the model by penalised least squares, which gives the modes of its Gaussian effects."""
    people, person_of = np.unique([score.person for score in scores], return_inverse=True)
    levels, level_of = np.unique([score.level for score in scores], return_inverse=True)
    stars = np.array([score.stars for score in scores])
    is_recorded = np.array([score.play is not None for score in scores])
    chosen_stars = (np.bincount(person_of, stars) / np.bincount(person_of))[person_of]
    groups = [values * is_member for is_member in (is_recorded, ~is_recorded) for values in (1.0, chosen_stars)]
    person_columns = np.column_stack([*groups, np.eye(len(people))[person_of]])
    design = np.column_stack([person_columns, -stars, -np.eye(len(levels))[level_of]])
    prior_sds = np.r_[np.full(len(groups), 1e3), np.full(len(people), PERSON_SD), 1e3, np.full(len(levels), LEVEL_SD)]
    log_odds = logit([score.accuracy for score in scores])
    weights = np.linalg.solve(design.T @ design + np.diag((PLAY_SD / prior_sds) ** 2), design.T @ log_odds)
    abilities = person_columns @ weights[: person_columns.shape[1]]
    by_person = {score.person: float(ability) for score, ability in zip(scores, abilities, strict=True)}
    return Scale(float(weights[person_columns.shape[1]]), by_person, scores)


def scale_of(data: Path) -> Scale:
    fitted, held_out = split(data)
    return fit_scale(recorded_scores(fitted | held_out) + leaderboard_scores(data))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    logging.disable(logging.WARNING)
    scale = scale_of(data)
    recorded = [scale.abilities[score.person] for score in scale.scores if score.play]
    print(f"A star costs {scale.slope:.3f} logits.")
    print(f"The {len(recorded)} recorded plays' abilities: {np.percentile(recorded, [0, 10, 50, 90, 100]).round(2)}")
    for player, ability in scale.anchors(data).items():
        expected = ", ".join(f"{scale.accuracy(ability, stars):.1%} at {stars} stars" for stars in (3, 6, 9))
        print(f"{player}: ability {ability:.2f}, above {np.mean(np.less(recorded, ability)):.0%} of them; {expected}")


if __name__ == "__main__":
    main()
