"""Files that people share hold no local path and no player's id."""

import json
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
import yaml
from attrs import evolve, frozen

import ghostplay
from ghostplay._util.privacy import redact_paths
from ghostplay_demand.weights import SHIPPED
from support.replays import changed, recorded, song, written

SECRET = "ann example"
STEAM_ID = "76561198012345678"


@pytest.fixture
def private(tmp_path, monkeypatch):
    """A folder whose name must not be shared."""
    for name in "XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA":
        monkeypatch.setenv(name, str(tmp_path / "caches"))
    song(tmp_path / SECRET / "maps" / "first", seconds=6)
    return tmp_path / SECRET


def readable_text(folder):
    """Return all the text in a folder's file names and files, compressed ones included."""
    content = ""
    for path in filter(Path.is_file, Path(folder).rglob("*")):
        content += path.as_posix() + path.read_bytes().decode("latin-1")
        if path.suffix == ".parquet":
            content += str(pq.read_table(path).to_pylist())
        if path.suffix == ".npz":
            with np.load(path) as arrays:
                content += str([array.tolist() for array in arrays.values()])
    assert content
    return content


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("/srv/ann/maps/Song: is empty", "Song: is empty"),
        ("OSError(2, '/srv/ann/w.npy') in a.py", "OSError(2, 'w.npy') in a.py"),
        (r"C:\Users\Ann O'Neil\w.npy is missing", "w.npy is missing"),
        (r"OSError('C:\\Users\\Ann Lee\\w.npy')", "OSError('w.npy')"),
        (r"\\server\ann\w.npy and D:/ann/v.npy", "w.npy and v.npy"),
        ("/srv/ann/a.dat lacks Standard/Expert", "a.dat lacks Standard/Expert"),
        (f"{STEAM_ID}-Song.bsor is cut short", "ID-Song.bsor is cut short"),
        (
            "Standard/Expert has 3 / 4, see https://example.org/a/b",
            "Standard/Expert has 3 / 4, see https://example.org/a/b",
        ),
    ],
)
def test_a_message_keeps_only_the_last_part_of_a_path(message, expected):
    assert redact_paths(message) == expected


def test_a_relative_path_that_is_known_loses_its_folders_too():
    message = f"{Path('ann/Song.yaml')} marks nothing in {Path('ann/Song.zip')}"
    assert redact_paths(message, Path("ann/Song.zip")) == "Song.yaml marks nothing in Song.zip"


def test_a_playtests_folder(cli, private):
    demand = private / "demand.safetensors"
    demand.write_bytes(SHIPPED.read_bytes())
    (private / "mine.yaml").write_text("defaults: {demand: demand.safetensors}", encoding="utf-8")
    source = ghostplay.read_levels(private / "maps" / "first")
    source = evolve(source, warnings=(f"{source.path / 'cover.png'} is missing", f"{demand} is old"))
    result = ghostplay.playtest(source, players=["expert"], runs=1, registry=private / "mine.yaml")
    ghostplay.save(result, "shared")
    stored = json.loads(Path("shared/results.json").read_bytes())
    assert SECRET not in readable_text("shared")
    assert stored["path"] == "first"
    assert stored["warnings"][1] == "demand.safetensors is old"
    assert stored["setup"]["settings"]["demand.weights"].startswith("demand.safetensors (")
    assert result.to_dict()["path"] == str(source.path)


@frozen
class Reader(ghostplay.Tracker):
    """A tracker that fails after the first chunk if its file is missing."""

    file: Path = Path("none")

    def track(self, motion, player, rng):
        if motion.times_s[-1] > 3:
            self.file.open("rb").close()
        return motion


class Trackers:
    @ghostplay.hookimpl
    def ghostplay_trackers(self):
        return [ghostplay.Offer("reader", f"{__name__}:Reader")]


def test_an_experiments_folder_with_a_bad_map_a_failed_play_and_swept_paths(private, register):
    register(Trackers())
    (song(private / "maps" / "bad", "Bad") / "Expert.dat").write_bytes(b"{")
    sweep = {"settings.reader.file": [str(private / "study.yaml"), str(private / "absent.npy")]}
    study = {"maps": ["maps"], "players": ["expert"], "tracker": "reader", "sweep": sweep}
    (private / "study.yaml").write_text(json.dumps(study), encoding="utf-8")
    results = ghostplay.run_experiment(private / "study.yaml", "shared")
    stored = pq.read_table("shared/results.parquet").to_pydict()
    assert SECRET not in readable_text("shared")
    assert stored["path"] == ["maps/bad", "maps/first", "maps/first"]
    assert stored["settings.reader.file"] == [None, "study.yaml", "absent.npy"]
    assert "FileNotFoundError" in stored["error"][2]
    assert results.columns()["path"][1] == str(private / "maps" / "first")
    assert ghostplay.run_experiment("shared/config.yaml", "again").columns()["accuracy"] == stored["accuracy"]


def test_a_saved_config_has_relative_paths_inside_its_project(private):
    (private / "study.yaml").write_text("{maps: [maps], players: [expert], out: out/study}", encoding="utf-8")
    ghostplay.run_experiment(private / "study.yaml")
    assert yaml.safe_load((private / "out/study/config.yaml").read_bytes())["maps"] == ["../../maps"]


def test_an_alias_from_another_computer_is_refused_by_name(cli):
    Path("config.yaml").write_text("maps: ['local:0123456789abcdef/maps']", encoding="utf-8")
    assert "config.yaml: maps.0: local:0123456789abcdef/maps stands for" in cli("run", "config.yaml").refusal()


def test_an_experiment_on_replays(private):
    play = changed(recorded(song(private / "long", seconds=30)), player_id="31337042", player_name="Zoe")
    whole = written(private / "Zoe" / "31337042-Zoe-long.bsor", play)
    whole.with_name("31337042-Zoe-cut.bsor").write_bytes(whole.read_bytes()[:40])
    results = ghostplay.run_experiment({"replays": [whole.parent], "shown_s": 15}, "shared")
    content = readable_text("shared")
    assert results.played == 1
    for secret in SECRET, "31337042-", "'31337042'", "31337042:", "-Zoe", "/Zoe":
        assert secret not in content
    assert ghostplay.run_experiment("shared/config.yaml").played == 0


def test_a_score_model(private):
    demand = private / "demand.safetensors"
    demand.write_bytes(SHIPPED.read_bytes())
    song(private / "maps" / "second", seconds=8)
    hashes = [ghostplay.read_levels(path).hash for path in sorted((private / "maps").iterdir())]
    rows = [f"{STEAM_ID},{hashes[0]},0.9", f"{STEAM_ID},{hashes[1]},0.8", f"Zoe Lee,{hashes[0]},0.5"]
    Path("scores.csv").write_text("\n".join(["player,map_hash,accuracy", *rows]), encoding="utf-8")
    model = ghostplay.fit_scores("scores.csv", "shared/model.npz", maps=private / "maps", demand=demand)
    content = readable_text("shared")
    for secret in SECRET, STEAM_ID, "Zoe Lee", "zoe lee":
        assert secret not in content
    new = song(Path("new"), seconds=7)
    from_memory = ghostplay.predict_scores(model, new, STEAM_ID)
    from_file = ghostplay.predict_scores("shared/model.npz", new, STEAM_ID)
    assert from_file["accuracy"] == pytest.approx(from_memory["accuracy"])


@frozen
class Learner(ghostplay.Trainer):
    replays: tuple[Path, ...]
    encoder: str

    def train(self, folder):
        yield ghostplay.TrainingReport(step=1, steps=1, figures={"loss": 1.0})


def test_a_training_runs_folder_which_still_resumes(private):
    trainer = Learner((private / f"{STEAM_ID}-Song.bsor",), str(private / "encoder"))
    for _ in range(2):
        ghostplay.train({"trainer": trainer}, "shared")
    assert SECRET not in readable_text("shared")
    assert json.loads(Path("shared/run.json").read_bytes())["settings"] == {
        "replays": ["ID-Song.bsor"],
        "encoder": "encoder",
    }
