"""An experiment's metrics, and their warnings."""

from pathlib import Path

import attrs
import pytest

import ghostplay
from support.cheating_generator import Teleporting
from support.replays import crowd, song


@attrs.frozen
class Targets(ghostplay.Metric):
    def measure(self, play):
        return len(play.recorded.targets)


def test_impossible_motion_is_reported_everywhere_and_again_on_resuming(cli, experiment, register):
    class Plugin:
        @ghostplay.hookimpl
        def ghostplay_generators(self):
            return [ghostplay.Offer("cheat", f"{Teleporting.__module__}:Teleporting")]

    register(Plugin())
    path = experiment(players=["casual"], sweep={"generator": ["planner", "cheat"]})
    warning = "its motion is physically impossible in 100% of the seconds played"
    answer = cli("run", path, "--workers", 1)
    assert f"warning: generator cheat: {warning}" in answer.err
    assert "generator cheat (see the warning)" in answer.out
    assert "generator planner (see" not in answer.out
    assert warning in Path("out/study/summary.html").read_text("utf-8")

    results = ghostplay.run_experiment(path)
    assert results.played == 0
    planner, cheat = results.summary["variants"]
    assert planner["warnings"] == []
    assert cheat["warnings"][0].startswith(warning)
    assert results.columns()["metrics.impossible-motion"] == [0, 1, 0, 1]


def test_a_metric_measures_the_span_that_is_played(experiment):
    results = ghostplay.run_experiment(experiment(players=["casual"]), changes={"metrics": [Targets()]})
    assert sorted(results.columns()["metrics.Targets"]) == [24, 28]
    assert results.summary["variants"][0]["metrics"]["Targets"] == {"value": 26, "low": 24, "high": 28}
    results = ghostplay.run_experiment(experiment(until_s=4.1), changes={"metrics": [Targets()]})
    assert results.summary["variants"][0]["metrics"]["Targets"]["value"] == 9


def test_a_changed_limit_is_measured_anew(experiment):
    ghostplay.run_experiment(experiment())
    results = ghostplay.run_experiment(experiment(settings={"impossible-motion": {"hand_m_s": 0.1}}))
    assert results.summary["variants"][0]["metrics"]["impossible-motion"]["value"] == 1


def test_metrics_compare_clones_with_their_people():
    crowd(Path("replays"), song(Path("map"), seconds=20), ["casual", "skilled", "expert"])
    config = {"replays": ["replays"], "shown_s": 10, "metrics": ["score-error", "motion-distance"]}
    results = ghostplay.run_experiment(config)
    errors = [abs(row["share"] - row["real_share"]) for row in results.columns().rows()]
    metrics = results.summary["variants"][0]["metrics"]
    assert metrics["score-error"]["value"] == pytest.approx(sum(errors) / 3, abs=1e-6)
    assert metrics["motion-distance"]["value"] is not None
    resumed = ghostplay.run_experiment(config)
    assert resumed.played == 0
    assert resumed.summary["variants"][0]["metrics"] == metrics


@pytest.mark.parametrize(
    ("name", "message"),
    [("score-error", "metrics: score-error compares plays with people's"), ("scor", "metrics.0: unknown metric")],
)
def test_a_metric_that_cannot_be_used_is_refused(cli, experiment, name, message):
    assert f"study.yaml: {message}" in cli("run", experiment(metrics=[name])).refusal()
