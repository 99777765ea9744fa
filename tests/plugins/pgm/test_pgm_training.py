"""The trainers `pgm` and `pgm-synthesis`, on tiny designs."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ghostplay as gp
from ghostplay_pgm.api import caption, direct, distances, film, psnr
from ghostplay_pgm.captioned_play import load_captioned_plays
from ghostplay_pgm.storage import SHIPPED
from ghostplay_pgm.synthesis.dataset import load_frames
from support.maps import stream, write_map

STACK = {"width": 16, "layers": 1, "heads": 2}
SHAPE = dict.fromkeys(["body_cells", "rigid_cells", "weight_cells", "plane_cells", "width", "style", "hidden"], 8)


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    maps = [write_map(folder / f"map-{end}", stream(2, end, 0.5)) for end in range(7, 11)]
    caption(folder / "captions", game="beatsaber", maps=maps, plays=4, players=["expert"])
    film(folder / "frames", game="beatsaber", maps=maps[:1], clips=5, frames=3, size=(48, 32))
    return folder


@pytest.fixture
def train(data, encoder):
    def run(out, preset="cpu", **changes):
        words = {"encoder": str(encoder), "stack": STACK, "steps": 2, "captions": 20}
        settings = {"captions": data / "captions", "design": {"stack": STACK, "action_width": 8}, "words": words}
        settings |= {"steps": 4, "batch": 4, "held_out_share": 0.5} | changes
        return gp.train({"trainer": "pgm", "preset": preset, "settings": settings}, out)

    return run


def test_a_model_that_learned_is_nearer_to_held_out_plays_than_one_that_did_not(train, data):
    train("raw", steps=1, learning_rate=0)
    train("taught", steps=120, batch=16, learning_rate=0.02)
    found = distances(data / "captions", {"raw": "raw", "taught": "taught"}, held_out_share=0.5, windows=60)
    assert list(found) == ["action-conditioned prediction", "unconditioned prediction", "completion"]
    assert max(task["taught"]["rotation FD"] / task["raw"]["rotation FD"] for task in found.values()) < 0.8


def test_the_weights_record_the_maps_that_were_not_held_out(train, data):
    train("run", steps=1)
    record = gp.component("generator", "pgm", settings={"pgm": {"weights": "run"}}).training_data()
    takes = load_captioned_plays(data / "captions")
    assert [record.has_map(take.map) for take in takes] == [not take.is_held_out(0.5) for take in takes]
    assert 0 < len(record.maps) < len(takes)


def test_the_papers_recipe_learns_its_words_with_the_motion_and_directs(train):
    train("paper", "paper")
    keys = {"weights": "paper", "seconds": 0.5, "samples": 1, "sampling": {"sampler": "ddpm", "steps": 3}}
    one, other = (direct({**keys, "actions": [{"at_s": 0.2, "text": text}]}) for text in ("goes up", "ducks"))
    assert one.answers[0].is_met is None
    assert not np.array_equal(one.actors["player"].poses, other.actors["player"].poses)


def test_a_stopped_run_resumes_to_the_same_weights(train, monkeypatch):
    def stop(*_):
        if Path("stopped/checkpoint.safetensors").exists():
            raise KeyboardInterrupt

    train("whole", report_every=2)
    with monkeypatch.context() as patch:
        patch.setattr("ghostplay_pgm.training.animation.save_network", stop)
        with pytest.raises(KeyboardInterrupt):
            train("stopped", report_every=2)
    train("stopped", report_every=2)
    assert Path("stopped/animation.safetensors").read_bytes() == Path("whole/animation.safetensors").read_bytes()


def test_no_plays_to_train_on_gives_one_message(train, tmp_path):
    with pytest.raises(gp.GhostplayError, match="holds no captioned play; `ghostplay captions` makes them"):
        train("out", captions=tmp_path / "absent")


def synthesis(frames, out="renderer", preset="cpu", **changes):
    settings = {"frames": frames, "shape": SHAPE, "patch_px": 24, "batch": 3, "steps": 1} | changes
    return gp.train({"trainer": "pgm-synthesis", "preset": preset, "settings": settings}, out).reports


def test_the_renderer_learns_and_draws_a_directed_play_in_its_styles(data):
    early, *_, late = synthesis(data / "frames", steps=60, report_every=15, learning_rate=0.02)
    assert late.figures["held-out PSNR"] > early.figures["held-out PSNR"] + 2
    saved = psnr(data / "frames", "renderer") | {"loss": late.figures["loss"]}
    assert saved == pytest.approx(late.figures, abs=0.05)  # the file has half precision
    directed = direct({"seconds": 0.1, "samples": 1, "renderer": "renderer"})
    dark, light = (np.mean(Image.open(directed.render(f"{name}.png", style=name))) for name in ("neon", "paper"))
    assert dark + 80 < light


def test_a_renderer_is_not_measured_on_no_frames_or_on_another_games(data):
    with pytest.raises(gp.GhostplayError, match="frames: has too few clips"):
        psnr(data / "frames", SHIPPED / "beatsaber", held_out_share=0)
    with pytest.raises(gp.GhostplayError, match=r"duel: never learned .*, which .*frames shows"):
        psnr(data / "frames", SHIPPED / "duel")


def test_the_papers_renderer_makes_its_grids_by_convolutions(data):
    (report,) = synthesis(data / "frames", preset="paper", shape=SHAPE | {"features": 2})
    assert np.isfinite(report.figures["held-out PSNR"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"image": "../secret.png"}, r"frames\.0\.image: must be a path within the folder"),
        ({"image": "frames.json"}, r"frames\.json: cannot be read"),
        ({"objects": [{"kind": "cat", "pose": [0, 0, 0, 0, 0, 0, 1], "size_m": [1, 1, 1]}]}, "'kinds' has no 'cat'"),
        ({"camera": {"pose": [0, 1, 0], "focal_px": 9, "centre_px": [1, 1]}}, r"frames\.0\.camera\.pose"),
    ],
)
def test_a_users_bad_frames_name_the_key_and_the_cause(data, change, message):
    path = Path(shutil.copytree(data / "frames", "mine"), "frames.json")
    index = json.loads(path.read_bytes())
    index["frames"][0] |= change
    path.write_text(json.dumps(index), encoding="utf-8")
    with pytest.raises(gp.GhostplayError, match=message):
        synthesis("mine")


def test_an_index_may_hold_more_values_than_a_config(data):
    path = Path(shutil.copytree(data / "frames", "mine"), "frames.json")
    index = json.loads(path.read_bytes())
    path.write_text(json.dumps(index | {"frames": index["frames"] * 70}), encoding="utf-8")
    assert len(load_frames(path.parent)[1]) == 1050


def test_frames_go_only_into_an_empty_folder(cli, data):
    assert "is not an empty folder" in cli("frames", data / "frames").refusal()
