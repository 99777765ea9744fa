"""The gesture recogniser: the shipped one on made-up swings, and training one."""

import json
from pathlib import Path

import attrs
import numpy as np
import pytest
import torch

import ghostplay as gp
from ghostplay._gestures import network
from ghostplay._gestures.training.labels import LabelledPlay
from support.duel import pointing, still, swing
from support.maps import flailing
from support.replays import moved, recorded, song, written


def gesture_rows(motion):
    return list(gp.gestures(motion).columns().rows())


def gestures_at(motion, time_s):
    rows = gesture_rows(motion)
    return [(row["hand"], row["direction"]) for row in rows if row["start_s"] < time_s <= row["end_s"]]


@pytest.mark.parametrize("hz", [30, 72, 144])
@pytest.mark.parametrize("hand", [gp.Part.LEFT, gp.Part.RIGHT])
def test_each_direction_is_recognised_before_the_middle_of_its_swing(hz, hand):
    for direction in gp.DIRECTIONS:
        assert gestures_at(swing(direction, hz=hz, hand=hand), 1.0) == [(hand.name.lower(), direction)]


def test_a_gesture_begins_passes_halfway_and_ends():
    begin, halfway, end = gp.gestures(swing("down")).events
    assert [event.kind for event in (begin, halfway, end)] == ["begin", "halfway", "end"]
    assert 0.85 < begin.time_s < 0.98
    assert halfway.time_s == pytest.approx(1.0, abs=0.05)
    assert 1.05 < end.time_s < 1.3


def test_a_still_or_empty_motion_has_no_gestures():
    assert gesture_rows(still(3)) == []
    assert gesture_rows(swing("down")[:0]) == []


def test_directions_are_as_the_player_sees_them():
    """A player who stands elsewhere and faces +x swings to their own right, which is towards -z."""
    motion = swing("right")
    positions = motion.poses[..., :3][..., ::-1] * (1, 1, -1) + (2, 0, 3)
    directions = gp.axes_of(motion.poses)[..., 2, :][..., ::-1] * (1, 1, -1)
    poses = np.concatenate([positions, pointing(directions + 1e-4)], -1)
    assert gestures_at(gp.Motion(motion.times_s, poses), 1.0) == [("right", "right")]


def test_no_event_depends_on_a_later_frame_or_on_how_frames_are_batched():
    motion = flailing(np.random.default_rng(0), 10, 72)
    recogniser = gp.GestureRecogniser()
    events = []
    for frame in range(len(motion)):
        events += recogniser.read(motion[frame : frame + 1])
    assert len(events) > 30
    assert (*events, *recogniser.finish()) == gp.gestures(motion).events
    for hand in "left", "right":
        times_s = [row[key] for row in gesture_rows(motion) if row["hand"] == hand for key in ("start_s", "end_s")]
        assert (np.diff(times_s) > 0).all()


def test_the_network_is_two_causal_convolutions_with_the_first_dilated():
    arrays = network.load(None)
    features = np.random.default_rng(0).normal(size=(5, 16, 12)).astype(np.float32)
    values = torch.tensor(features).transpose(1, 2)
    for layer, dilation in (0, 4), (1, 1):
        filters = torch.tensor(arrays[f"weights_{layer}"]).reshape(4, -1, 100).permute(2, 1, 0)
        values = torch.conv1d(values, filters, torch.tensor(arrays[f"biases_{layer}"]), dilation=dilation).relu()
    expected = values[..., 0].numpy() @ arrays["weights_2"] + arrays["biases_2"]
    assert values.shape == (5, 100, 1)
    assert network.forward(features, arrays) == pytest.approx(expected, rel=1e-3, abs=1e-3)


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return recorded(song(tmp_path_factory.mktemp("map"), seconds=40))


def test_the_command_needs_no_events_and_goes_on_after_a_bad_file(cli, recording):
    whole = written(Path("a.bsor"), recording)
    bare = written(Path("b.bsor"), attrs.evolve(recording, events=recording.events[:0]))
    answer = cli("gestures", whole, "absent.bsor", bare, "--json")
    first, bad, second = answer.objects
    assert answer.code == 2
    assert first["gestures"] == second["gestures"]
    assert "no such file" in bad["error"]
    for cut in recording.events[recording.events["outcome"] == 0]:
        hand = ("left", "right")[cut["hand"]]
        (match,) = [g for g in first["gestures"] if g["hand"] == hand and g["start_s"] < cut["judged_s"] <= g["end_s"]]
        assert ("down" if cut["travel"][1] < 0 else "up") in match["direction"]
    assert f"{len(first['gestures'])} gestures" in cli("gestures", whole).out


def test_frames_that_are_stamped_early_are_labelled_where_they_are(recording):
    game = gp.component("game", "beatsaber")
    times_s = []
    for late_s in 0, -0.03:
        path = written(Path("a.bsor"), moved(recording, late_s=late_s))
        times_s.append(LabelledPlay.from_replay(game.read_replay(path, None), path, "").strikes["time_s"])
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


@pytest.mark.parametrize("change", [lambda array: array[:-1], lambda array: array * np.nan, lambda array: array + 1e30])
def test_a_damaged_model_is_refused(change):
    arrays = dict(network.load(None))
    gp.save_weights(Path("bad.safetensors"), arrays | {"weights_1": change(arrays["weights_1"])}, network.KIND)
    with pytest.raises(gp.GhostplayError, match=r"bad\.safetensors: is damaged"):
        gp.GestureRecogniser("bad.safetensors")
