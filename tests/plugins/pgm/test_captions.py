"""Tests of detecting actions in motion, captioning them, and storing the captioned plays.

An action's facts are its labels, such as hand=left. A game's narrator detects actions and writes their captions.
"""

import re

import numpy as np
import pytest
from attrs import evolve

import ghostplay as gp
from ghostplay_pgm.api import caption
from ghostplay_pgm.captioned_play import CaptionedPlay, load_captioned_plays
from support.duel import PLAYER, bout, still, swing
from support.maps import ROOT, note, stream, write_map

BEAT_SABER_NARRATOR = gp.component("game", "beatsaber").narrator()
DUEL_NARRATOR = gp.component("game", "duel").narrator()


def make_action(**facts):
    return gp.Action(who="player", at_s=1, reach_s=0.1, facts=facts)


@pytest.mark.parametrize("direction", gp.DIRECTIONS)
def test_swing_is_detected_with_its_hand_direction_and_time(direction):
    actions = BEAT_SABER_NARRATOR.actions({"player": swing(direction, at_s=1, hand=gp.Part.LEFT)}, None)
    (detected,) = (action for action in actions if action.facts["kind"] == "swing")
    assert detected.facts["hand"] == "left"
    assert detected.facts["direction"] == direction
    assert detected.at_s == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    ("head_offset_m", "facts"),
    [((0, -0.5, 0), {"kind": "duck"}), ((-0.5, 0, 0), {"kind": "lean", "direction": "left"}), ((0, -0.1, 0), None)],
)
def test_dodge_is_classified_by_the_head_movement(head_offset_m, facts):
    poses = PLAYER.standing().poses.repeat(240, axis=0)
    poses[90:150, gp.Part.HEAD, :3] += head_offset_m
    actions = BEAT_SABER_NARRATOR.actions({"player": gp.Motion(np.arange(240) / 60, poses)}, None)
    dodges = [(action.facts, round(action.at_s, 1)) for action in actions if action.facts["kind"] != "rest"]
    assert dodges == ([(facts, 2.0)] if facts else [])


def test_captions_vary_and_keep_only_the_facts_that_they_state():
    rng = np.random.default_rng(0)
    facts = {"kind": "swing", "hand": "left", "direction": "up", "size": "big"}
    actions = [BEAT_SABER_NARRATOR.caption(make_action(**facts), rng) for _ in range(300)]
    assert len({action.text for action in actions}) > 280
    for action in actions:
        assert action.is_generated
        assert action.facts.items() <= facts.items()
        assert "<" not in action.text
        mentions_hand = bool(re.search(r"\b(left|red|lh)\b", action.text))
        assert ("hand" in action.facts) == mentions_hand


def test_error_for_an_action_with_no_caption_template_names_the_file():
    with pytest.raises(gp.GhostplayError, match=r"phrases\.yaml: has no phrase for the facts .*dance"):
        BEAT_SABER_NARRATOR.caption(make_action(kind="dance"), np.random.default_rng(0))


def test_level_cue_grows_as_its_note_nears_and_gives_the_cut_direction(tmp_path):
    (level,) = gp.read_levels(write_map(tmp_path / "map", [note(4)])).levels
    cues = BEAT_SABER_NARRATOR.properties(gp.component("game").overview(level, PLAYER), np.array([1, 3.5, 3.9, 4.5]))
    proximity = cues["right strike"][:, 2]
    direction = cues["right strike"][2, -2:]
    assert proximity[0] == 0
    assert proximity[3] == 0
    assert not cues["left strike"].any()
    assert 0 < proximity[1] < proximity[2] < 1
    assert direction / proximity[2] == pytest.approx([0, -1], abs=1e-6)


def test_each_hit_on_a_still_player_is_a_loss_and_a_win_for_the_opponent():
    motion = still(8)
    result = bout(motion, attacks_per_s=0.5)
    actions = DUEL_NARRATOR.actions({"player": motion, **DUEL_NARRATOR.actors(result)}, result)
    exchanges = [(action.who, action.facts["outcome"]) for action in actions if action.facts["kind"] == "exchange"]
    hit_count = len(result.incidents)
    assert hit_count > 0
    assert sorted(exchanges) == [("opponent", "won")] * hit_count + [("player", "lost")] * hit_count


def test_plays_are_captioned_once_and_a_bad_replay_is_skipped(cli, tmp_path):
    path = write_map(tmp_path / "map", stream(3, 9))
    gp.save(gp.playtest(path, players=["expert"], runs=1), "played")
    (replay,) = (tmp_path / "played/replays").iterdir()
    replay.with_name("truncated.bsor").write_bytes(replay.read_bytes()[:500])
    command = ("captions", "out", "--maps", path, "--replays", "played/replays", "--plays", 1, "--player", "elite")
    first = cli(*command)
    second = cli(*command)
    assert "Added 2 " in first.out
    assert "Added 0 " in second.out
    assert "truncated.bsor" in first.err
    for play in load_captioned_plays(tmp_path / "out"):
        assert play.is_synthetic
        assert sum(action.facts["kind"] == "swing" for action in play.actions) >= 5


def test_game_with_no_narrator_is_refused(cli):
    assert "Beams cannot be directed" in cli("captions", "out", "--game", "beams").refusal()


def test_captioning_with_no_input_is_refused(cli):
    assert "no replay or map" in cli("captions", "out").refusal()


def test_play_with_arrays_of_different_lengths_is_reported_as_damaged(tmp_path, easy):
    caption(tmp_path / "out", game="beatsaber", maps=[easy], plays=1)
    (play,) = load_captioned_plays(tmp_path / "out")
    path = tmp_path / "bad.safetensors"
    evolve(play, poses={"player": play.poses["player"][:5]}).save(path)
    with pytest.raises(gp.GhostplayError, match=r"bad\.safetensors: is damaged"):
        CaptionedPlay.load(path)


def test_the_players_take_turns_on_a_single_level(tmp_path, easy):
    caption(tmp_path / "both", game="beatsaber", maps=[easy], plays=2, players=["elite", "novice"])
    caption(tmp_path / "elite", game="beatsaber", maps=[easy], plays=2, players=["elite"])
    both, elite = ({path.name for path in (tmp_path / name).glob("synthetic-*")} for name in ("both", "elite"))
    assert len(both) == 2
    assert len(both & elite) == 1  # a file's name depends on its player


def test_benchmark_instructions_do_not_leak_into_the_caption_templates():
    templates = "".join(path.read_text("utf-8") for path in ROOT.glob("[cg]*/**/phrases.yaml")).lower()
    lines = (ROOT / "benchmarks/wordings.yaml").read_text("utf-8").lower().splitlines()
    instructions = [line.strip(' -"') for line in lines if line.lstrip().startswith("- ")]
    assert len(instructions) > 200
    assert [instruction for instruction in instructions if instruction in templates] == []
