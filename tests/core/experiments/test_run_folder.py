"""An experiment's folder: whose files a run may replace."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import yaml

import ghostplay

OUT = Path("out/study")


@pytest.fixture
def study(experiment):
    """The file of an experiment that has been run once."""
    path = experiment(players=["elite"], until_s=3)
    ghostplay.run_experiment(path)
    return path


def test_the_saved_config_runs_in_its_own_folder_and_stays_as_it_is(study):
    config = (OUT / "config.yaml").read_bytes()
    assert ghostplay.run_experiment(OUT / "config.yaml", OUT).played == 0
    assert [path.read_bytes() for path in OUT.glob("*.yaml")] == [config]


def test_a_config_that_is_an_input_is_kept_beside_the_changed_one(study):
    config = (OUT / "config.yaml").read_bytes()
    ghostplay.run_experiment(OUT / "config.yaml", OUT, changes={"seeds": [5]})
    assert (OUT / "config.yaml").read_bytes() == config
    assert yaml.safe_load((OUT / "config-2.yaml").read_bytes())["seeds"] == [5]


def test_an_edited_config_is_kept(study):
    edited = (OUT / "config.yaml").read_bytes() + b"# my note\n"
    (OUT / "config.yaml").write_bytes(edited)
    ghostplay.run_experiment(study)
    assert (OUT / "config.yaml").read_bytes() == edited


@pytest.mark.parametrize("name", ["summary.html", "results.parquet"])
def test_a_result_that_the_user_changed_is_not_replaced(cli, study, name):
    (OUT / name).write_bytes(b"mine")
    assert f"{name}: has been changed" in cli("run", study).refusal()
    assert (OUT / name).read_bytes() == b"mine"


def test_a_folder_with_no_manifest_resumes_and_its_files_are_backed_up(study):
    (OUT / ".written.json").unlink()
    (OUT / "summary.html").write_bytes(b"perhaps mine")
    assert ghostplay.run_experiment(study).played == 0
    (backup,) = (OUT / "before-upgrade").glob("summary-*.html")
    assert backup.read_bytes() == b"perhaps mine"


def test_another_programs_database_is_left_alone(cli, experiment):
    OUT.mkdir(parents=True)
    with closing(sqlite3.connect(OUT / "jobs.sqlite")) as database:
        database.execute("CREATE TABLE applications (company)")
    before = (OUT / "jobs.sqlite").read_bytes()
    assert "is not an experiment's" in cli("run", experiment()).refusal()
    assert (OUT / "jobs.sqlite").read_bytes() == before
