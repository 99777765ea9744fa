"""`ghostplay benchmark`. The "human" replays are made by the planner, which is the default motion generator.

The benchmark measures the first part of each replay, and estimates the person's ability from the calibration part that
follows. A stand-in is the simulated player that imitates one person.
"""

import hashlib
import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import attrs
import numpy as np
import pytest

import ghostplay
from ghostplay._benchmark import estimates
from ghostplay._benchmark.human_baseline import draw_pairs
from ghostplay._benchmark.stand_ins import match_ability
from ghostplay._config.options import factory_for
from ghostplay._datasets.privacy import pseudonym_of
from ghostplay_beatsaber.replays import bsor
from ghostplay_beatsaber.rules.simulator import Rules
from ghostplay_demand.weights import SHIPPED
from ghostplay_planner.planner import SwingPlanner
from support.cheating_generator import Teleporting
from support.replays import changed, crowd, song, written

METRICS = ["failure-agreement", "score-error", "motion-distance", "classifier-auc", "impossible-motion"]
FIRST_PLAYER_ID = "76561198000000000"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """Write two maps and six people's replays of each, and return the folder."""
    folder = tmp_path_factory.mktemp("data")
    for number, name in enumerate(("one", "two")):
        crowd(folder / "replays" / name, song(folder / "maps" / name, name, 30 + number), first_id=6 * number)
    return folder


@pytest.fixture(autouse=True)
def _few_resamples(monkeypatch):
    monkeypatch.setattr(estimates, "RESAMPLES", 100)


@pytest.fixture
def replays(data):
    """Copy the first map's replays to ./replays, where a test may change them, and return their paths."""
    return sorted(shutil.copytree(data / "replays" / "one", Path("replays")).iterdir())


def map_hash(data, name):
    return ghostplay.read_levels(data / "maps" / name).hash


def edit_replay(path, change):
    """Apply a function to a replay file's decoded content, and save the result."""
    written(path, change(bsor.decode(path.read_bytes())))


def test_generator_that_made_the_replays_scores_as_human(cli, data):
    output = cli("benchmark", data / "replays", "--maps", data / "maps", "--json", "--workers", 1)
    assert output.code == 0
    (result,) = output.objects
    assert result["generator"] == "planner"
    assert list(result["metrics"]) == METRICS
    assert result["protocol"]["people"] == 12
    assert result["protocol"]["rebuilt_plays"] == 0
    for name in METRICS[1:]:
        estimate = result["metrics"][name]
        assert estimate["low"] <= estimate["value"] <= estimate["high"]
        assert estimate["people"] is not None
    assert result["metrics"]["score-error"]["value"] < 0.04
    assert result["metrics"]["impossible-motion"]["value"] == 0
    assert result["metrics"]["classifier-auc"]["low"] < 0.65


def test_inhuman_generator_scores_worse_and_gets_a_warning(data, caplog):
    planner, teleporting = ghostplay.benchmark(data / "replays", ["planner", Teleporting()], seconds=8).generators
    assert teleporting.metrics["impossible-motion"].value == 1
    assert teleporting.metrics["classifier-auc"].value > 0.95
    assert teleporting.metrics["motion-distance"].difference.low > 0
    assert teleporting.metrics["score-error"].value > planner.metrics["score-error"].value
    assert planner.warnings == ()
    assert "Teleporting: its motion is physically impossible in 100%" in caplog.text


def test_result_depends_on_the_seed_but_not_on_file_names_or_workers(data, sent_to_workers):
    first = ghostplay.benchmark(data / "replays", runs=2)
    for number, path in enumerate(sorted((data / "replays").rglob("*.bsor"), reverse=True) * 2):
        shutil.copy(path, f"{number}.bsor")
    assert ghostplay.benchmark(".", runs=2, workers=2) == first
    assert sent_to_workers
    assert ghostplay.benchmark(".", runs=2, seed=1).generators != first.generators


@attrs.frozen
class Points(ghostplay.Metric):
    """A metric that measures a play's fraction of the points."""

    def measure(self, play):
        return play.recorded.accuracy


def test_ability_is_estimated_only_from_the_calibration_part(replays):
    def simulated_and_real_scores():
        (estimate,) = ghostplay.benchmark("replays", metrics=Points(), runs=4).generators[0].metrics.values()
        return np.array([estimate.value, estimate.people])

    def shorten_follow_through(recording, is_chosen):
        events = recording.events.copy()
        events["after"][is_chosen(events["time_s"])] = 0.6  # this loses 12 of 115 points
        return attrs.evolve(recording, events=events)

    before = simulated_and_real_scores()
    originals = [path.read_bytes() for path in replays]
    for path in replays:
        edit_replay(path, lambda recording: shorten_follow_through(recording, lambda times_s: times_s < 16))
    assert simulated_and_real_scores() - before == pytest.approx([0, -0.1], abs=0.025)
    for path, content in zip(replays, originals, strict=True):
        written(path, shorten_follow_through(bsor.decode(content), lambda times_s: times_s > 16))
    simulated_change, real_change = simulated_and_real_scores() - before
    assert real_change == 0
    assert simulated_change < -0.04


def test_recorded_results_are_measured_beyond_the_end_of_the_motion(replays):
    target_count = ghostplay.benchmark("replays").protocol.targets
    for path in replays:
        edit_replay(path, lambda recording: attrs.evolve(recording, frames=recording.frames[: 60 * 10]))
    results = ghostplay.benchmark("replays")
    assert target_count == 6 * 56  # six people, and half of 28 s at four notes a second
    assert results.protocol.targets == target_count
    assert results.generators[0].metrics["motion-distance"].value == pytest.approx(0, abs=0.15)


def test_default_simulator_scores_the_runs_even_if_another_is_chosen(replays):
    class NoPoints(Rules):
        def result(self, state):
            result = super().result(state)
            result.targets["points"] = 0
            return result

    default = ghostplay.benchmark("replays", metrics=Points())
    custom = ghostplay.benchmark("replays", metrics=Points(), simulator=NoPoints())
    assert custom.protocol == default.protocol
    assert custom.columns()["value"] == pytest.approx(default.columns()["value"], abs=0.01)


def test_stand_in_has_the_persons_height_and_handedness(replays):
    bodies = set()

    class Spy(SwingPlanner):
        def start(self, player, rng):
            bodies.add((round(player.height_m, 2), player.left_handed))
            return super().start(player, rng)

    edit_replay(replays[0], lambda recording: changed(recording, height_m=1.7))
    ghostplay.benchmark("replays", Spy(), metrics="score-error")
    assert bodies == {(1.7, False), (1.75, False)}


def test_ability_is_interpolated_between_the_two_nearest_players():
    factory = factory_for((), {})
    agents = [factory.agent(name) for name in ("elite", "novice", "skilled")]
    elite_s, novice_s, skilled_s = (agent.generator.reaction_s for agent in agents)
    scores = np.array([0.98, 0.6, 0.8])
    stand_ins = [match_ability(agents, scores, target) for target in (0.5, 0.65, 0.89, 0.99)]
    expected = [novice_s, 0.75 * novice_s + 0.25 * skilled_s, (skilled_s + elite_s) / 2, elite_s]
    assert [stand_in.agent.generator.reaction_s for stand_in in stand_ins] == pytest.approx(expected)
    assert [stand_in.is_out_of_range for stand_in in stand_ins] == [True, False, False, True]


def test_people_are_paired_by_ability_and_nobody_twice():
    rows = [("a", "x", 0.5), ("b", "x", 0.9), ("c", "x", 0.6), ("d", "x", 0.8), ("e", "y", 0.1), ("f", "z", 0.2)]
    cases = [SimpleNamespace(person=person, passage=passage, ability=ability) for person, passage, ability in rows]
    rng = np.random.default_rng(0)
    assert sorted(map(sorted, draw_pairs(cases, rng, needs_same_targets=True))) == [[0, 2], [1, 3]]
    assert sorted(map(sorted, draw_pairs(cases, rng, needs_same_targets=False))) == [[0, 2], [1, 3], [4, 5]]
    for _ in range(20):
        pairs = draw_pairs(cases * 2, rng, needs_same_targets=False)
        assert sorted(cases[index % 6].person for pair in pairs for index in pair) == [*"abcdef"]


def test_split_selects_by_map_hash_or_replay_hash(cli, data, replays):
    digest = hashlib.sha256(replays[0].read_bytes()).hexdigest()
    lines = ["# mine", map_hash(data, "two"), "", f"{digest[:12]}  # one more", "00000000"]
    Path("test.txt").write_text("\n".join(lines), "utf-8")
    output = cli(
        "benchmark", data / "replays", "--split", "test.txt", "--metric", "score-error", "--json", "--out", "a"
    )
    protocol = output.objects[0]["protocol"]
    assert protocol["plays"] == 7
    assert protocol["rebuilt_plays"] == 7
    assert protocol["split"] == "test.txt"
    assert "no replay matches 1 of its 3 hashes, such as 00000000" in output.err
    again = ghostplay.benchmark(data / "replays", split="a/split.txt", metrics="score-error")
    assert again.protocol.digest == protocol["digest"]


@pytest.mark.parametrize(("text", "message"), [("abc", "line 1 must be a map's hash"), ("# only", "lists no hash")])
def test_malformed_split_is_rejected(cli, data, text, message):
    Path("test.txt").write_text(text, "utf-8")
    assert f"test.txt: {message}" in cli("benchmark", data / "replays", "--split", "test.txt").refusal()


def test_training_data_is_flagged_or_left_out(data, caplog):
    class Trained(SwingPlanner):
        def training_data(self):
            return ghostplay.TrainingData(maps=[map_hash(data, "two").lower()], people=[pseudonym_of(FIRST_PLAYER_ID)])

    results = ghostplay.benchmark(data / "replays", Trained(), metrics="score-error")
    overlap = results.generators[0].trained_on
    assert attrs.asdict(overlap) == {"levels": (f"{map_hash(data, 'two')}/Standard/Expert",), "people": 1, "plays": 7}
    assert "it was trained on 1 of these levels and 1 of the people" in caplog.text
    results = ghostplay.benchmark(data / "replays", Trained(), metrics="score-error", unseen=True)
    assert results.protocol.plays == 5
    assert results.protocol.left_out == {"training data": 7}
    assert results.generators[0].trained_on.plays == 0


def test_difficulty_models_training_data_is_flagged_separately(data, caplog):
    arrays, metadata = ghostplay.load_weights(SHIPPED, "a demand model")
    metadata |= ghostplay.TrainingData(maps=[map_hash(data, "two")]).facts()
    ghostplay.save_weights(Path("demand"), arrays, **metadata)
    results = ghostplay.benchmark(data / "replays", metrics="score-error", demand="demand")
    assert attrs.asdict(results.generators[0].trained_on) == {"levels": (), "people": 0, "plays": 0}
    assert "the difficulty model was trained on 1 of these levels, so the results may be too optimistic" in caplog.text


def test_replays_behind_a_cloned_player_count_as_training_data(data, replays):
    clone = ghostplay.clone(replays[0], name="ann")
    Path("registry.yaml").write_text("defaults: {players: [casual, ann]}", "utf-8")
    overlap = ghostplay.benchmark(data / "replays", metrics="score-error").generators[0].trained_on
    assert overlap.levels == (f"{map_hash(data, 'one')}/Standard/Expert",)
    assert overlap.plays == 6
    shutil.rmtree(clone.path / "plays")
    assert ghostplay.benchmark(replays, metrics="score-error").generators[0].trained_on is None


def test_each_persons_weights_sum_to_one():
    assert estimates.equal_weights(["ann", "bob", "ann"]).tolist() == [0.5, 1, 0.5]


def test_training_data_is_saved_with_the_weights():
    training_data = ghostplay.TrainingData(maps=["abcdef0123456789"], people=["person-1"])
    ghostplay.save_weights(Path("new"), {}, "any", **training_data.facts())
    ghostplay.save_weights(Path("old"), {}, "any")
    ghostplay.save_weights(Path("bad"), {}, "any", training_data={"maps": 3})
    assert ghostplay.TrainingData.read(Path("new")) == training_data
    assert training_data.has_map("ABCDEF01FFFF")
    assert ghostplay.TrainingData.read(Path("old")) is None
    with pytest.raises(ghostplay.GhostplayError, match="bad: is damaged"):
        ghostplay.TrainingData.read(Path("bad"))


def test_too_few_people_is_an_error(cli, replays):
    for path in replays[:3]:
        edit_replay(path, lambda recording: changed(recording, player_id=FIRST_PLAYER_ID))
    error = cli("benchmark", "replays").refusal()
    assert "replays: holds 6 usable replays, by 4 people, and a benchmark needs" in error
    Path("empty").mkdir()
    assert "empty: holds no usable replay" in cli("benchmark", "empty").refusal()
    assert cli("benchmark", "absent").refusal() == "error: absent: no such file or folder"


def test_replays_without_motion_are_an_error(cli, replays):
    for path in replays:
        edit_replay(path, lambda recording: attrs.evolve(recording, frames=recording.frames[:0]))
    assert f"6 cannot be used, such as {replays[0]}: holds no motion" in cli("benchmark", "replays").refusal()


def test_bad_replays_are_reported_and_skipped(cli, replays):
    Path("replays/damaged.bsor").write_bytes(replays[0].read_bytes()[:900])
    Path("replays/notes.txt").write_text("not a replay", "utf-8")
    edit_replay(replays[0], lambda recording: changed(recording, modifiers="FS"))
    output = cli("benchmark", "replays", "--metric", "score-error", "--json")
    assert output.code == 0
    assert output.objects[0]["protocol"]["left_out"] == {"irregular": 1, "unreadable": 1}
    assert "damaged.bsor" in output.err
    assert f"{replays[0]}: it was played with FS; it is left out" in output.err

    output = cli("benchmark", *replays, "replays/damaged.bsor", "absent.bsor", "--metric", "score-error", "--json")
    assert output.code == 2
    result, *errors = output.objects
    assert result["protocol"]["plays"] == 5
    assert [Path(error["path"]).name for error in errors] == ["damaged.bsor", "absent.bsor"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--generator planer", "did you mean 'planner'"),
        ("--metric score-eror", "did you mean 'score-error'"),
        ("--seconds nan", "seconds must be from 5"),
        ("--runs 0", "runs must be from 1"),
        ("--set impossible-motion.hand_ms=1", "did you mean 'hand_m_s'"),
    ],
)
def test_bad_option_is_rejected(cli, data, flags, message):
    assert message in cli("benchmark", data / "replays", *flags.split()).refusal()


def test_output_folder_has_no_private_data_and_can_be_read_back(cli, data, replays):
    flags = "--maps", data / "maps", "--out", "out", "--set", "impossible-motion.hand_m_s=1", "--workers", 1
    output = cli("benchmark", Path("replays").absolute(), *flags)
    assert "6 plays of 1 level by 6 people" in output.out
    for name in METRICS:
        assert name in output.out
    for name in "benchmark.json", "benchmark.html", "split.txt":
        text = Path("out", name).read_text("utf-8")
        for private in FIRST_PLAYER_ID[:12], str(Path.cwd()), str(data), "person-":
            assert private not in text
    assert "planner: its motion is physically impossible" in Path("out/benchmark.html").read_text("utf-8")
    stored = json.loads(Path("out/benchmark.json").read_bytes())
    assert stored["generators"][0]["setup"]["settings"] == {"impossible-motion.hand_m_s": 1}
    assert json.loads(json.dumps(ghostplay.BenchmarkResults.read("out").to_dict())) == stored
    assert "exists already" in cli("benchmark", "replays", *flags).refusal()
    assert cli("benchmark", "replays", *flags, "--overwrite").code == 0


def test_plugin_metric_is_used_and_a_broken_one_is_skipped(cli, data, register):
    class Plugin:
        @ghostplay.hookimpl
        def ghostplay_metrics(self):
            return [ghostplay.Offer("points", f"{__name__}:Points"), ghostplay.Offer("broken", "absent:Metric")]

    register(Plugin())
    listed = [metric["name"] for metric in cli("plugins", "--json").objects[0]["metrics"]]
    assert listed == [*METRICS, "points", "broken"]
    output = cli("benchmark", data / "replays", "--json", "--workers", 1)
    points = output.objects[0]["metrics"]["points"]
    assert points["value"] == pytest.approx(points["people"], abs=0.03)
    assert "the metric 'broken' cannot be loaded" in output.err
