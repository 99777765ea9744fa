"""From motion to facts, from facts to words, and the files that hold them."""

import re

import numpy as np
import pytest
from attrs import evolve

import ghostplay as gp
from ghostplay_pgm.api import caption
from ghostplay_pgm.captioned_play import Take, load_captioned_plays
from support.duel import PLAYER, bout, still, swing
from support.maps import ROOT, note, stream, write_map

SABERS, SWORDS = (gp.component("game", name).narrator() for name in ("beatsaber", "duel"))


def action(**facts):
    return gp.Action(who="player", at_s=1, reach_s=0.1, facts=facts)


@pytest.mark.parametrize("way", gp.DIRECTIONS)
def test_a_swing_is_named_by_its_hand_way_and_time(way):
    found = SABERS.actions({"player": swing(way, at_s=1, hand=gp.Part.LEFT)}, None)
    (one,) = (one for one in found if one.facts["kind"] == "swing")
    assert (one.facts["hand"], one.facts["direction"], one.at_s) == ("left", way, pytest.approx(1, abs=0.02))


@pytest.mark.parametrize(
    ("moved_m", "facts"),
    [((0, -0.5, 0), {"kind": "duck"}), ((-0.5, 0, 0), {"kind": "lean", "direction": "left"}), ((0, -0.1, 0), None)],
)
def test_a_dodge_is_named_by_where_the_head_goes(moved_m, facts):
    poses = PLAYER.standing().poses.repeat(240, axis=0)
    poses[90:150, gp.Part.HEAD, :3] += moved_m
    found = SABERS.actions({"player": gp.Motion(np.arange(240) / 60, poses)}, None)
    dodges = [(one.facts, round(one.at_s, 1)) for one in found if one.facts["kind"] != "rest"]
    assert dodges == ([(facts, 2.0)] if facts else [])


def test_captions_vary_and_keep_only_the_facts_that_they_say():
    rng, facts = np.random.default_rng(0), {"kind": "swing", "hand": "left", "direction": "up", "size": "big"}
    captions = [SABERS.caption(action(**facts), rng) for _ in range(300)]
    assert len({one.text for one in captions}) > 280
    assert all(one.is_generated and one.facts.items() <= facts.items() and "<" not in one.text for one in captions)
    assert all(("hand" in one.facts) == bool(re.search(r"\b(left|red|lh)\b", one.text)) for one in captions)


def test_facts_without_a_phrase_name_the_phrasebook():
    with pytest.raises(gp.GhostplayError, match=r"phrases\.yaml: has no phrase for the facts .*dance"):
        SABERS.caption(action(kind="dance"), np.random.default_rng(0))


def test_a_cue_grows_as_its_note_nears_and_points_its_way(tmp_path):
    (level,) = gp.read_levels(write_map(tmp_path / "map", [note(4)])).levels
    cues = SABERS.properties(gp.component("game").overview(level, PLAYER), np.array([1, 3.5, 3.9, 4.5]))
    nearness, way = cues["right strike"][:, 2], cues["right strike"][2, -2:]
    assert (nearness[0], nearness[3], cues["left strike"].any()) == (0, 0, False)
    assert 0 < nearness[1] < nearness[2] < 1
    assert way / nearness[2] == pytest.approx([0, -1], abs=1e-6)


def test_a_fighter_who_stands_still_loses_what_the_other_wins():
    result = bout(motion := still(8), attacks_per_s=0.5)
    found = SWORDS.actions({"player": motion, **SWORDS.actors(result)}, result)
    exchanges = [(one.who, one.facts["outcome"]) for one in found if one.facts["kind"] == "exchange"]
    assert sorted(exchanges) == [("opponent", "won")] * len(result.incidents) + [("player", "lost")] * len(
        result.incidents
    )
    assert result.incidents


def test_plays_are_captioned_once_and_a_bad_replay_is_left_out(cli, tmp_path):
    path = write_map(tmp_path / "map", stream(3, 9))
    gp.save(gp.playtest(path, players=["expert"], runs=1), "played")
    (replay,) = (tmp_path / "played/replays").iterdir()
    replay.with_name("cut.bsor").write_bytes(replay.read_bytes()[:500])
    words = "captions", "out", "--maps", path, "--replays", "played/replays", "--plays", 1, "--player", "elite"
    first, again = cli(*words), cli(*words)
    assert ("Added 2 " in first.out, "Added 0 " in again.out, "cut.bsor" in first.err) == (True, True, True)
    for take in load_captioned_plays(tmp_path / "out"):
        assert take.is_synthetic
        assert len([one for one in take.actions if one.facts["kind"] == "swing"]) >= 5


def test_a_game_with_no_narrator_and_nothing_to_caption_are_refused(cli):
    assert "Beams cannot be directed" in cli("captions", "out", "--game", "beams").refusal()
    assert "no replay or map" in cli("captions", "out").refusal()


def test_a_take_whose_arrays_disagree_is_damaged(tmp_path, easy):
    caption(tmp_path / "out", game="beatsaber", maps=[easy], plays=1)
    (take,) = load_captioned_plays(tmp_path / "out")
    evolve(take, poses={"player": take.poses["player"][:5]}).save(path := tmp_path / "bad.safetensors")
    with pytest.raises(gp.GhostplayError, match=r"bad\.safetensors: is damaged"):
        Take.load(path)


def test_no_benchmark_wording_is_in_a_phrasebook():
    books = "".join(path.read_text("utf-8") for path in ROOT.glob("[cg]*/**/phrases.yaml")).lower()
    lines = (ROOT / "benchmarks/wordings.yaml").read_text("utf-8").lower().splitlines()
    wordings = [line.strip(' -"') for line in lines if line.lstrip().startswith("- ")]
    assert (len(wordings) > 200, [one for one in wordings if one in books]) == (True, [])
