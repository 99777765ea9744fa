"""Training the demand model, on records whose truth is planted."""

import csv
from pathlib import Path

import attrs
import numpy as np
import pytest
import torch
import yaml

import ghostplay
from ghostplay import load_weights
from ghostplay._datasets.privacy import pseudonym_of
from ghostplay_beatsaber.replays.ids import decode_blocks
from ghostplay_beatsaber.replays.recording import Outcome
from ghostplay_demand.network import outputs_of, standardised
from ghostplay_demand.training.corpus import Corpus
from ghostplay_demand.training.learner import Learner
from ghostplay_demand.training.trainer import DemandTrainer
from support.maps import DOWN, UP, note, write_map
from support.replays import changed, recorded, written

MODEL = Path("out/demand.safetensors")
SMALL = {"members": 1, "width": 8, "batch": 256, "steps": 300, "learning_rate": 0.02, "held_out_share": 0}
TALLY = "map", "level", "target", "plays", "failed", "aim_m"


def _song(seed, step=0.3):
    """A map whose notes lie in any row, and those rows."""
    rows = np.random.default_rng(seed).integers(3, size=120).tolist()
    notes = [note(2 + step * n, 1 + n % 2, row, n % 2, (DOWN, UP)[n // 2 % 2]) for n, row in enumerate(rows)]
    return write_map(Path(f"maps/{seed}"), notes), np.array(rows)


def _write(name, *lines):
    with Path(name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(lines)
    return name


def _tallies(songs=4):
    """Of 100 plays, 20 fail a note in the middle row and 2 any other. Aim is twice as wide in the top row."""
    lines = [
        (f"maps/{seed}", "Expert", number, 100, 20 if row == 1 else 2, 0.2 if row == 2 else 0.1)
        for seed in range(songs)
        for number, row in enumerate(_song(seed)[1])
    ]
    return _write("tallies.csv", TALLY, *lines)


@pytest.fixture
def train(cli):
    def run(**settings):
        config = {"trainer": "demand", "out": "out", "settings": SMALL | settings}
        Path("train.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
        return cli("train", "train.yaml", "--json")

    return run


def _played(map, **options):
    return ghostplay.playtest(map, players=["elite"], demand=MODEL, **{"runs": 1} | options).levels[0]


def test_planted_chances_and_aim_are_recovered_on_a_new_map(train):
    assert train(tallies=_tallies()).code == 0
    map, rows = _song(99)
    level = _played(map, runs=8)
    assert (level.risk[rows == 1].mean(), level.risk[rows != 1].mean()) == pytest.approx((0.2, 0.02), rel=0.25)
    distances_m = np.array([run.result.measures["aim_m"] for run in level.players[0].runs])
    assert np.nanmean(distances_m[:, rows == 2]) / np.nanmean(distances_m[:, rows == 0]) == pytest.approx(2, rel=0.3)
    assert level.rating == ghostplay.playtest(map, players=["elite"], runs=1).levels[0].rating


@pytest.mark.parametrize("has_maps", [True, False])
def test_it_learns_from_replays_of_either_hand(train, has_maps):
    Path("registry.yaml").write_text("players: {right: {}, left: {left_handed: true}}", encoding="utf-8")
    for seed in range(10):
        recording = recorded(_song(seed)[0], ("right", "left")[seed % 2])
        events = recording.events.copy()
        events["outcome"][decode_blocks(events)["row"] == 2] = Outcome.MISS
        spoilt = changed(attrs.evolve(recording, events=events), player_id=str(seed))
        written(Path(f"replays/{seed}.bsor"), spoilt)
    written(Path("replays/fast.bsor"), changed(recording, modifiers="FS"))
    Path("replays/cut.bsor").write_bytes(Path("replays/0.bsor").read_bytes()[:500])
    answer = train(replays=["replays"], maps=["maps"] * has_maps)
    assert (answer.code, "fast.bsor: it was played with FS" in answer.err, "cut.bsor" in answer.err) == (0, True, True)
    assert load_weights(MODEL, "a demand model")[1]["strikes"] == 1200
    hashes = [ghostplay.read_levels(map).hash for map in Path("maps").iterdir()]
    people = [pseudonym_of(str(seed)) for seed in range(10)]
    assert ghostplay.TrainingData.read(MODEL) == ghostplay.TrainingData(maps=hashes, people=people)
    map, rows = _song(99)
    risk = _played(map).risk
    assert risk[rows == 2].min() > 0.5 > risk[rows != 2].max()


def test_held_out_maps_are_tested_and_not_learned(train):
    (report,) = train(tallies=_tallies(8), held_out_share=0.4).objects
    assert 0 < load_weights(MODEL, "a demand model")[1]["records"] < 8
    # A third of the notes hold 83% of the failures and 29% of the rest, so no model can pass (1 + 0.83 - 0.29) / 2.
    assert report["held-out AUC"] == pytest.approx(0.77, abs=0.03)


def test_a_rating_is_learned_from_known_stars(train):
    steps = np.linspace(0.15, 0.6, 24).tolist()
    lines = [(_song(100 + n, step)[0], "Expert", 2 / step, 1 / step) for n, step in enumerate(steps)]
    assert train(tallies=_tallies(), ratings=_write("stars.csv", ("map", "level", "stars", "tech"), *lines)).code == 0
    level = _played(_song(99, 0.25)[0])
    assert (level.rating, level.rating_parts) == (pytest.approx(8, abs=0.8), {"tech": pytest.approx(4, abs=0.4)})


def test_weights_know_the_game_that_they_learned_from(train, easy):
    map = ghostplay.example("ragnarock")
    level = ghostplay.playtest(map, players=["elite"], runs=1).levels[0]
    lines = [(map, level.id, target, 100, 10) for target in range(len(level.targets))]
    assert train(tallies=_write("tallies.csv", TALLY[:5], *lines), game="ragnarock", steps=50).code == 0
    Path("registry.yaml").write_text("games: {ragnarock: {rating: {learned: true}}}", encoding="utf-8")
    trained = _played(map)
    assert trained.risk.mean() == pytest.approx(0.1, abs=0.03)
    assert trained.rating is None  # the shipped weights' stars are Beat Saber's
    with pytest.raises(ghostplay.NotSupportedError, match="does not know the game beatsaber"):
        _played(easy)


def test_validation_plays_with_the_new_weights(easy):
    settings = SMALL | {"tallies": _tallies(), "steps": 20}
    config = {"trainer": "demand", "settings": settings, "validation": {"maps": [easy], "players": ["skilled"]}}
    (report,) = ghostplay.train(config, "out").reports
    trained, shipped = (ghostplay.play(easy, demand=weights).result.accuracy for weights in (MODEL, None))
    assert report.figures["accuracy of skilled"] == trained != shipped


def test_a_stopped_run_goes_on_exactly():
    trainer = DemandTrainer(tallies=Path(_tallies()), **SMALL | {"steps": 30, "report_every": 10})
    list(trainer.train(Path("whole")))
    stopped = trainer.train(Path("parts"))
    next(stopped), next(stopped)
    assert [report.step for report in trainer.train(Path("parts"))] == [20, 30]
    assert Path("parts", MODEL.name).read_bytes() == Path("whole", MODEL.name).read_bytes()


def test_numpy_gives_what_pytorch_does():
    corpus = Corpus.of(DemandTrainer(tallies=Path(_tallies(1))).read(ghostplay.Surveyor())[0])
    corpus.outcomes["score"] = np.where(np.arange(120) < 60, 0.7, 0.98)
    learner = Learner(attrs.evolve(corpus, people=np.arange(120) // 60), 3, 8).eval()
    inputs = torch.tensor(standardised(corpus.features, learner.mean, learner.spread)).expand(3, -1, -1)
    expected = learner(inputs).mean(dim=0).detach().numpy().reshape(-1, 2, 3)
    assert outputs_of(corpus.features, learner.arrays()) == pytest.approx(expected, abs=1e-5)


def test_too_few_records_are_refused(train):
    assert "nothing to train on" in train().refusal()
    written(Path("replays/one.bsor"), recorded(_song(0)[0], "elite"))
    assert "replays: too few records to train on: 120 strikes" in train(replays=["replays"]).refusal()
    Path("empty").mkdir()
    assert "empty: too few records to train on: 0 strikes" in train(replays=["empty"]).refusal()
    stars = _write("stars.csv", ("map", "level", "stars"), ("maps/0", "Expert", 3))
    assert "stars.csv: too few levels" in train(tallies=_tallies(), ratings=stars).refusal()
    assert not MODEL.exists()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (("maps/0", "Expert", 120, 5, 1, ""), "target must be below 120"),
        (("maps/0", "Expert", 0, 5, 6, ""), "failed is 6, which is more than its 5 plays"),
        (("maps/0", "Expert", 0, "", 1, ""), "plays is empty"),
        (("maps/0", "Expert", 0, 5, 1, "far"), "aim_m must be a number"),
        (("maps/0", "Easy", 0, 5, 1, ""), "unknown level 'Easy'"),
        (("maps/9", "Expert", 0, 5, 1, ""), "9"),
    ],
)
def test_a_bad_tally_is_refused_by_its_line(train, line, cause):
    _song(0)
    refusal = train(tallies=_write("tallies.csv", TALLY, line)).refusal()
    assert ("tallies.csv: line 2" in refusal, cause in refusal.partition("line 2")[2]) == (True, True)
