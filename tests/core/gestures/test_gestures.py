"""The gesture recogniser: the shipped one on made-up swings, and training one."""

import json
from pathlib import Path

import attrs
import numpy as np
import pytest
import torch

import ghostplay as gp
from ghostplay._gestures import network
from ghostplay._gestures.training.labels import Labelled
from support.duel import pointing, still, swing
from support.maps import flailing
from support.replays import moved, recorded, song, written


def rows(motion, **options):
    return list(gp.gestures(motion, **options).columns().rows())


def under_way(motion, time_s):
    return [(one["hand"], one["direction"]) for one in rows(motion) if one["start_s"] < time_s <= one["end_s"]]


@pytest.mark.parametrize("hz", [30, 72, 144])
@pytest.mark.parametrize("hand", [gp.Part.LEFT, gp.Part.RIGHT])
def test_each_direction_is_named_before_the_middle_of_its_swing(hz, hand):
    for direction in gp.DIRECTIONS:
        assert under_way(swing(direction, hz=hz, hand=hand), 1.0) == [(hand.name.lower(), direction)]


def test_a_gesture_begins_passes_halfway_and_ends():
    begin, halfway, end = gp.gestures(swing("down")).events
    assert [one.kind for one in (begin, halfway, end)] == ["begin", "halfway", "end"]
    assert 0.85 < begin.time_s < 0.98
    assert halfway.time_s == pytest.approx(1.0, abs=0.05)
    assert 1.05 < end.time_s < 1.3
    assert rows(still(3)) == rows(swing("down")[:0]) == []


def test_directions_are_as_the_player_sees_them():
    """One who stands elsewhere and faces +x swings to their own right, which is towards -z."""
    motion = swing("right")
    places, tools = motion.poses[..., :3], gp.axes_of(motion.poses)[..., 2, :]
    poses = np.concatenate(
        [places[..., ::-1] * (1, 1, -1) + (2, 0, 3), pointing(tools[..., ::-1] * (1, 1, -1) + 1e-4)], -1
    )
    assert under_way(gp.Motion(motion.times_s, poses), 1.0) == [("right", "right")]


def test_no_event_depends_on_a_later_frame_or_on_how_frames_are_batched():
    motion, recogniser, events = flailing(np.random.default_rng(0), 10, 72), gp.GestureRecogniser(), []
    for frame in range(len(motion)):
        events += recogniser.read(motion[frame : frame + 1])
    assert len(events) > 30
    assert (*events, *recogniser.finish()) == gp.gestures(motion).events
    for hand in "left", "right":
        times_s = [one[end] for one in rows(motion) if one["hand"] == hand for end in ("start_s", "end_s")]
        assert (np.diff(times_s) > 0).all()


def test_the_network_is_two_causal_convolutions_with_the_first_dilated():
    arrays, features = network.load(None), np.random.default_rng(0).normal(size=(5, 16, 12)).astype(np.float32)
    values = torch.tensor(features).transpose(1, 2)
    for layer, dilation in (0, 4), (1, 1):
        filters = torch.tensor(arrays[f"weights_{layer}"]).reshape(4, -1, 100).permute(2, 1, 0)
        values = torch.conv1d(values, filters, torch.tensor(arrays[f"biases_{layer}"]), dilation=dilation).relu()
    expected = values[..., 0].numpy() @ arrays["weights_2"] + arrays["biases_2"]
    assert values.shape == (5, 100, 1)
    assert network.outputs_of(features, arrays) == pytest.approx(expected, rel=1e-3, abs=1e-3)


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return recorded(song(tmp_path_factory.mktemp("map"), seconds=40))


def test_the_command_needs_no_events_and_goes_on_after_a_bad_file(cli, recording):
    whole, bare = (
        written(Path("a.bsor"), recording),
        written(Path("b.bsor"), attrs.evolve(recording, events=recording.events[:0])),
    )
    answer = cli("gestures", whole, "absent.bsor", bare, "--json")
    first, bad, second = answer.objects
    assert (answer.code, first["gestures"], "no such file" in bad["error"]) == (2, second["gestures"], True)
    for cut in recording.events[recording.events["outcome"] == 0]:
        hand = ("left", "right")[cut["hand"]]
        (found,) = [g for g in first["gestures"] if g["hand"] == hand and g["start_s"] < cut["judged_s"] <= g["end_s"]]
        assert ("down" if cut["travel"][1] < 0 else "up") in found["direction"]
    assert f"{len(first['gestures'])} gestures" in cli("gestures", whole).out


def test_frames_that_are_stamped_early_are_labelled_where_they_are(recording):
    game, times_s = gp.component("game", "beatsaber"), []
    for late_s in 0, -0.03:
        path = written(Path("a.bsor"), moved(recording, late_s=late_s))
        times_s.append(Labelled.of(game.read_replay(path, None), path, "").strikes["time_s"])
    assert times_s[1] - times_s[0] == pytest.approx(-0.03, abs=0.004)


def test_a_recogniser_trains_on_replays_and_is_tested_on_other_people(cli, recording):
    for name in "abcdef":
        written(
            Path("plays", f"{name}.bsor"),
            attrs.evolve(recording, header=attrs.evolve(recording.header, player_id=name)),
        )
    settings = {
        "replays": ["plays"],
        "steps": 250,
        "batch": 64,
        "channels": 24,
        "learning_rate": 0.02,
        "held_out_share": 0.5,
    }
    Path("train.yaml").write_text(json.dumps({"trainer": "gestures", "out": "run", "settings": settings}), "utf-8")
    (report,) = cli("train", "train.yaml", "--json").objects
    assert report["held-out strikes named"] > 0.7
    assert 0 < len(gp.load_weights(Path("run/gestures.safetensors"), network.KIND)[1]["held_out"]) < 6
    assert cli("gestures", "plays/a.bsor", "--model", "run/gestures.safetensors", "--json").objects[0]["gestures"]
    few = "--set", "settings.replays=[plays/a.bsor]", "--out", "few"
    assert "too few good strikes" in cli("train", "train.yaml", *few).refusal()


@pytest.mark.parametrize("change", [lambda one: one[:-1], lambda one: one * np.nan, lambda one: one + 1e30])
def test_a_damaged_model_is_refused(change):
    arrays = dict(network.load(None))
    gp.save_weights(Path("bad.safetensors"), arrays | {"weights_1": change(arrays["weights_1"])}, network.KIND)
    with pytest.raises(gp.GhostplayError, match=r"bad\.safetensors: is damaged"):
        gp.GestureRecogniser("bad.safetensors")
