"""Estimate people's abilities together with levels' difficulties, and place the built-in players on that scale.

    python benchmarks/abilities.py DATA

It fits an explanatory item response model for continuous scores (De Boeck and Wilson, 2004):

    logit(accuracy) = ability - difficulty,    difficulty = slope * stars + the level's own effect

Strong people choose hard levels, which would flatten the slope. So a person's expected ability may rise with the stars
that they choose (Mundlak, 1978), and the slope comes from people who played several levels. See plays.py for DATA; this
also reads its leaderboards-scores.csv, leaderboards.tsv and tables/accuracy-by-rank.tsv.
"""

import csv
import math
from pathlib import Path

import numpy as np
from attrs import frozen
from scipy.special import expit, logit

import ghostplay
from cli import make_parser, silence_warnings
from demand_data import to_scoresaber_stars
from plays import accuracy_with_multiplier, beat_saber, read_play, read_tsv, split_plays

# The best rank of the ScoreSaber band that each player stands for. The elite stands for ranked levels' top tens.
BAND_START_RANKS = {"casual": 15001, "skilled": 2001, "expert": 101}
# Standard deviations, in logits.
PLAY_STD = 0.15  # between plays of one level by one person
LEVEL_STD = 0.2  # between levels with the same stars
PERSON_STD = 0.6  # between people who choose levels with the same stars
FLAT_PRIOR_STD = 1e3


@frozen
class Score:
    """One person's accuracy on one level."""

    person: str
    level: str
    stars: float
    accuracy: float
    play: Path | None = None  # None for a leaderboard's score


@frozen
class Scale:
    """The fitted model, with the scores that it was fitted to."""

    slope: float  # logits per star
    abilities: dict[str, float]  # by person
    scores: list[Score]

    def expected_accuracy(self, ability: float, stars: float) -> float:
        """Predict the accuracy of a person of this ability on a typical level with these stars."""
        return float(expit(ability - self.slope * stars))

    def player_abilities(self, data: Path) -> dict[str, float]:
        """Return the ability of each built-in player except the novice, who is weaker than anyone in the data.

        A band of ranks gives a mean accuracy and the number of levels played, but not which levels. Their stars are
        taken to lie midway between two bounds. The lower assumes that they were the easiest ranked levels. The upper is
        what the recorded people with that accuracy chose, as they often play above their level.
        """
        recorded = [score for score in self.scores if score.play]
        stars_line = np.polyfit([logit(score.accuracy) for score in recorded], [score.stars for score in recorded], 1)
        ranked_stars = sorted({score.level: score.stars for score in self.scores if not score.play}.values())
        bands = {int(row["from_rank"]): row for row in read_tsv(data / "tables/accuracy-by-rank.tsv")}
        abilities = {}
        for player, rank in BAND_START_RANKS.items():
            log_odds = logit(float(bands[rank]["accuracy_median"]))
            # The best hundred have played nearly every ranked level.
            fraction_played = int(bands[rank]["levels_played_median"]) / int(bands[1]["levels_played_median"])
            easiest_stars = np.mean(ranked_stars[: math.ceil(fraction_played * len(ranked_stars))])
            chosen_stars = np.polyval(stars_line, log_odds)
            abilities[player] = float(log_odds + self.slope * (easiest_stars + chosen_stars) / 2)
        top_tens = [self.abilities[score.person] for score in self.scores if not score.play]
        return abilities | {"elite": float(np.median(top_tens))}


def rate_level(level: ghostplay.Level) -> float:
    """Return Ghostplay's star rating of a level."""
    source = ghostplay.LevelSet(path=Path(level.id), title="", hash="", levels=(level,))
    return ghostplay.playtest(source, players=["elite"], runs=1).levels[0].rating


def read_recorded_scores(levels: dict[str, list[Path]]) -> list[Score]:
    """Read the plays of each level. Nothing links the anonymous plays, so each counts as a different person's."""
    scores = []
    for level, plays in levels.items():
        replays = {play: read_play(play) for play in plays if not beat_saber().describe_replay(play).irregular}
        if replays:
            stars = rate_level(next(iter(replays.values())).level)
            for play, replay in replays.items():
                scores.append(Score(play.stem, level, stars, accuracy_with_multiplier(replay.recorded.targets), play))
    return scores


def read_leaderboard_scores(data: Path) -> list[Score]:
    """Read the top ten scores of each ranked level."""
    stars = {row["level"]: to_scoresaber_stars(row["stars"], None) for row in read_tsv(data / "leaderboards.tsv")}
    with (data / "leaderboards-scores.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return [Score(row["player"], row["level"], stars[row["level"]], float(row["accuracy"])) for row in rows]


def fit_scale(scores: list[Score]) -> Scale:
    """Fit the model by penalised least squares, which gives the modes of its Gaussian random effects."""
    people, person_of = np.unique([score.person for score in scores], return_inverse=True)
    levels, level_of = np.unique([score.level for score in scores], return_inverse=True)
    stars = np.array([score.stars for score in scores])
    is_recorded = np.array([score.play is not None for score in scores])
    chosen_stars = (np.bincount(person_of, stars) / np.bincount(person_of))[person_of]
    # Recorded plays and leaderboards each get an intercept, and a slope on the mean stars that the person chose.
    groups = [values * is_member for is_member in (is_recorded, ~is_recorded) for values in (1.0, chosen_stars)]
    person_columns = np.column_stack([*groups, np.eye(len(people))[person_of]])
    design = np.column_stack([person_columns, -stars, -np.eye(len(levels))[level_of]])
    prior_stds = np.r_[
        np.full(len(groups), FLAT_PRIOR_STD),
        np.full(len(people), PERSON_STD),
        FLAT_PRIOR_STD,
        np.full(len(levels), LEVEL_STD),
    ]
    log_odds = logit([score.accuracy for score in scores])
    weights = np.linalg.solve(design.T @ design + np.diag((PLAY_STD / prior_stds) ** 2), design.T @ log_odds)
    slope_index = person_columns.shape[1]
    abilities = person_columns @ weights[:slope_index]
    by_person = {score.person: float(ability) for score, ability in zip(scores, abilities, strict=True)}
    return Scale(float(weights[slope_index]), by_person, scores)


def fit_scale_to_data(data: Path) -> Scale:
    """Fit the model to every play and leaderboard in a data folder."""
    fitted, held_out = split_plays(data)
    return fit_scale(read_recorded_scores(fitted | held_out) + read_leaderboard_scores(data))


def main():
    """Print the scale and the built-in players' places on it."""
    data = make_parser(__doc__).parse_args().data
    silence_warnings()
    scale = fit_scale_to_data(data)
    recorded = [scale.abilities[score.person] for score in scale.scores if score.play]
    print(f"A star costs {scale.slope:.3f} logits.")
    print(f"The {len(recorded)} recorded plays' abilities: {np.percentile(recorded, [0, 10, 50, 90, 100]).round(2)}")
    for player, ability in scale.player_abilities(data).items():
        expected = ", ".join(f"{scale.expected_accuracy(ability, stars):.1%} at {stars} stars" for stars in (3, 6, 9))
        print(f"{player}: ability {ability:.2f}, above {np.mean(np.less(recorded, ability)):.0%} of them; {expected}")


if __name__ == "__main__":
    main()
