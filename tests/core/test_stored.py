"""What users stored with a release opens in every later one. Add to tests/stored, and never change what is there."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import ghostplay
from authoring import stream, write_map

STORED = Path(__file__).parents[1] / "stored"


def test_results_of_format_1(cli, tmp_path):
    mended = write_map(tmp_path / "map", stream(3, 6))
    (level,) = cli("compare", STORED / "results-1.json", mended, "--json").objects[0]["levels"]
    assert [player["name"] for player in level["players"]] == ["casual"]
    assert [finding["kind"] for finding in level["fixed"]] == ["wall with no way past"]


def test_a_registry_of_format_1(cli, easy):
    (result,) = cli("playtest", easy, "--registry", STORED / "registry-1.yaml", "--preset", "thrice", "--json").objects
    (player,) = result["levels"][0]["players"]
    assert (result["components"]["selector"], player["name"], len(player["runs"])) == ("softmax", "mine", 3)


@pytest.fixture
def stored(tmp_path):
    """A copy in the working folder, as some commands add to what they open."""
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)


def test_a_clone_and_its_dataset_of_format_1(cli, stored, easy):
    (play,) = ghostplay.Dataset.open("players/kept/plays").plays()
    assert play.streams_at(np.array([19]), 1)["notes"].due_s[0] == pytest.approx([0.1], abs=1e-3)
    assert cli("playtest", easy, "--player", "kept", "--json").objects[0]["levels"][0]["players"][0]["accuracy"] > 0.7


def test_a_training_run_of_format_1(cli, stored, easy):
    weights = "ccm.weights=training-1/weights.safetensors"
    assert cli("playtest", easy, "--player", "kept", "--runs", 1, "--generator", "ccm", "--set", weights).code == 0
    resumed = cli("train", "training-1.yaml", "--set", "settings.steps=2", "--set", "settings.report_every=1", "--json")
    assert [report["step"] for report in resumed.objects] == [2]


def test_an_experiment_of_format_1(cli, stored, easy):
    assert cli("run", "experiment-1.yaml", "--set", "maps=[easy]", "--workers", 1, "--json").objects[0]["rows"] == 2
    with closing(sqlite3.connect("experiment-1/jobs.sqlite")) as jobs:
        assert jobs.execute("SELECT count(accuracy) FROM jobs").fetchone() == (4,)


def test_a_score_model_of_format_1(cli, easy):
    (found,) = cli(
        "predict", "maps", STORED / "scores-1.npz", easy, "--player", "bob", "--workers", 1, "--json"
    ).objects
    assert found["accuracy"] == pytest.approx(0.4)
