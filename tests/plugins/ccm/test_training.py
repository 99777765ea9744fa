import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import torch
from safetensors.torch import load_file, save_file

import ghostplay
from ghostplay._cli.main import main
from ghostplay._config.document import Document
from ghostplay._config.registry import load_registry
from ghostplay._training.config import read_plan
from ghostplay._training.run import run_training
from ghostplay_ccm.training.player import Matching
from support.replays import song

SMALL = {"width": 32, "layers": 1, "heads": 2}
QUICK = {"design": {"autoencoder": SMALL, "style": SMALL, "game": SMALL, "channels": 16}, "batch": 16, "steps": 6}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    for number in range(2):
        song(folder / "maps" / str(number), str(number), 20)
    words = "dataset", "synth", folder / "maps", "--out", folder / "set", "--people", 4, "--held-out-share", 0
    assert main([str(word) for word in words]) == 0
    return folder


@pytest.fixture
def config(data):
    def write(out="run", trainer="ccm", preset="cpu", validation=None, **settings):
        settings = QUICK | {"dataset": str(data / "set"), "report_every": 2, "moments_per_player": 4} | settings
        if trainer != "ccm":
            del settings["moments_per_player"]
        content = {"trainer": trainer, "preset": preset, "out": out, "settings": settings}
        Path("configs").mkdir(exist_ok=True)
        path = Path(f"configs/{out}.yaml")
        path.write_text(json.dumps(content | {"validation": validation or {}}), encoding="utf-8")
        return path

    return write


def _state(run):
    return load_file(f"configs/{run}/checkpoint.safetensors")


def _log(run):
    return json.loads(Path(f"configs/{run}/run.json").read_bytes())["log"]


def test_a_short_run_learns_and_validates_its_latest_weights(cli, config, data):
    map, ccm = data / "maps" / "0", {"exemplars": 0}
    validation = {"maps": [str(map)], "every": 4, "settings": {"ccm": ccm}}
    path = config(steps=150, report_every=30, learning_rate=0.01, validation=validation)
    first, *_, last = cli("train", path, "--json").objects
    assert last["loss"] < first["loss"] / 4
    ccm["weights"] = "configs/run/weights.safetensors"
    played = ghostplay.playtest(map, players=["expert"], runs=1, generator="ccm", settings={"ccm": ccm})
    assert last["accuracy of expert"] == played.levels[0].players[0].accuracy > 0
    assert [row["step"] for row in _log("run") if "accuracy of expert" in row] == [120, 150]
    assert Path("configs/run/losses.png").read_bytes().startswith(b"\x89PNG")


def test_weights_record_their_training_data_and_that_of_the_weights_they_start_from(cli, config, data):
    def training_data(run):
        settings = {"ccm": {"weights": f"configs/{run}/weights.safetensors", "exemplars": 0}}
        return ghostplay.component("generator", "ccm", settings=settings).training_data()

    hashes = [ghostplay.read_levels(map).hash for map in (data / "maps").iterdir()]
    assert cli("train", config("first", steps=1)).code == 0
    assert training_data("first") == ghostplay.TrainingData(maps=hashes)

    earlier = ghostplay.TrainingData(maps=["0123456789"], people=["person-1"])
    arrays, facts = ghostplay.load_weights(Path("configs/first/weights.safetensors"), "ccm weights")
    del facts["training_data"]
    ghostplay.save_weights(Path("configs/known.safetensors"), arrays, **facts, **earlier.facts())
    ghostplay.save_weights(Path("configs/unknown.safetensors"), arrays, **facts)
    for name in "known", "unknown":
        assert cli("train", config(name, steps=1, start_from=f"{name}.safetensors")).code == 0
    assert training_data("known") == ghostplay.TrainingData(maps=[*hashes, "01234567"], people=["person-1"])
    assert training_data("unknown") is None


@pytest.mark.parametrize("preset", ["cpu", "paper"])
def test_a_stopped_run_resumes_exactly(cli, config, preset):
    assert cli("train", config("whole", preset=preset)).code == 0
    reports = run_training(read_plan(config("stopped", preset=preset), load_registry(), Document()), load_registry())
    assert [next(reports).step, next(reports).step] == [2, 4]
    reports.close()
    resumed = cli("train", config("stopped", preset=preset), "--json").objects
    assert [report["step"] for report in resumed] == [4, 6]  # it was stopped before the checkpoint of step 4
    assert _log("stopped") == _log("whole")
    assert all(torch.equal(tensor, _state("whole")[name]) for name, tensor in _state("stopped").items())


def test_the_paper_preset_is_table_1(config):
    trainer = read_plan(config(preset="paper", design={}, batch=""), load_registry(), Document()).trainer
    design = trainer.design
    assert (design.keyframes, design.stride, design.objects, design.look_ahead_s, design.history) == (16, 4, 20, 2, 2)
    assert (trainer.match_weight, trainer.batch, trainer.learning_rate, trainer.optimiser) == (1e-4, 128, 5e-5, "adamw")
    assert {(size.layers, size.heads) for size in (design.autoencoder, design.style, design.game)} == {(4, 4)}


def test_two_processes_average_their_gradients(cli, config):
    """After one step, AdamW's first moment is a tenth of the gradient."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    path = config("pair", steps=1, optimiser="adamw", device="cpu")
    torchrun = "-m", "torch.distributed.run", "--nproc-per-node=2", "--master-addr=127.0.0.1", f"--master-port={port}"
    loopback = {"GLOO_SOCKET_IFNAME": "lo"} if sys.platform == "linux" else {}
    command = [sys.executable, *torchrun, "-m", "ghostplay", "train", path, "--json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=240, env=os.environ | loopback)
    assert done.returncode == 0, done.stderr
    assert len(done.stdout.splitlines()) == 1

    torch.manual_seed(0)
    objective = Matching(read_plan(path, load_registry(), Document()).trainer)
    (sum(objective(np.random.default_rng([0, 0, rank]))["loss"] for rank in (0, 1)) / 2).backward()
    torch.nn.utils.clip_grad_norm_(objective.parameters(), 1.0)
    state = _state("pair")
    for index, weights in enumerate(objective.parameters()):
        assert torch.allclose(10 * state[f"optimiser/0/{index}/exp_avg"], weights.grad, atol=1e-5)


def test_the_oracle_learns_to_tell_players_apart(cli, config):
    path = config(trainer="ccm-oracle", split="train", steps=80, report_every=80, learning_rate=0.01, warm_up_steps=5)
    assert cli("train", path, "--json").objects[0]["top-1 on unseen plays"] == 1


def test_a_run_goes_on_only_with_its_own_settings(cli, config):
    assert cli("train", config(steps=2)).code == 0
    assert "another design.channels (16)" in cli("train", config(), "--set", "settings.design.channels=8").refusal()
    assert [report["step"] for report in cli("train", config(steps=4), "--json").objects] == [4]
    assert "holds other files" in cli("train", config(), "--out", "configs").refusal()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"trainer": "cmm"}, "run.yaml: trainer: unknown trainer 'cmm'; did you mean 'ccm'?"),
        ({"preset": "gpu"}, "run.yaml: preset: unknown preset 'gpu'; did you mean 'cpu'?"),
        ({"learning_rat": 1}, "run.yaml: settings.learning_rat: unknown key"),
        ({"design": {"game": {"width": 30}}}, "settings.design.game.width: 'width' must be a multiple"),
        ({"dataset": "absent"}, "absent: is not a dataset"),
        ({"device": "abacus"}, "device 'abacus' cannot be used here"),
        ({"validation": {"maps": ["absent"]}}, "absent: no such file"),
    ],
)
def test_a_bad_config_gets_one_line(cli, config, change, message):
    assert message in cli("train", config(**change)).refusal()


def test_weights_that_cannot_be_used_get_one_line(cli, config, data, easy):
    assert cli("train", config(steps=1)).code == 0
    save_file({"x": torch.zeros(1)}, "foreign.safetensors")
    Path("cut.safetensors").write_bytes(Path("configs/run/weights.safetensors").read_bytes()[:-9])
    causes = {
        "absent": "cannot be read",
        "cut.safetensors": "is damaged",
        "foreign.safetensors": "does not hold ccm weights",
        "configs/run/checkpoint.safetensors": "does not hold ccm weights but a checkpoint",
    }
    for path, cause in causes.items():
        assert cause in cli("playtest", easy, "--generator", "ccm", "--set", f"ccm.weights={path}").refusal()
    settings = {"weights": "configs/run/weights.safetensors", "plays": data / "set", "style": "nobody"}
    with pytest.raises(ghostplay.GhostplayError, match="holds no plays by 'nobody'"):
        ghostplay.playtest(easy, generator="ccm", settings={"ccm": settings})


def test_a_run_starts_from_earlier_weights_of_its_design(cli, config):
    assert cli("train", config("first", steps=2)).code == 0
    assert cli("train", config("second", steps=1, learning_rate=0, start_from="first/weights.safetensors")).code == 0
    first, second = (load_file(f"configs/{out}/weights.safetensors") for out in ("first", "second"))
    assert all(torch.equal(first[name], second[name]) for name in first)
    other = config("third", design=QUICK["design"] | {"channels": 8}, start_from="first/weights.safetensors")
    assert "weights.safetensors: was trained with another design" in cli("train", other).refusal()
