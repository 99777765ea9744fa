"""`ghostplay direct` with the shipped animation and synthesis models, and a tiny text encoder."""

import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from PIL import Image
from playwright.sync_api import expect

import ghostplay as gp
from ghostplay_pgm.api import direct
from support.duel import PLAYER, bout, still, write_duel
from support.maps import ROOT, stream, write_map
from support.text_encoder import SENTENCES, write_encoder, write_weights

KEY = {"at_s": 1, "part": "right", "position": [0.3, 1.4, 0.4]}


@pytest.fixture(scope="module")
def weights(tmp_path_factory, encoder):
    folder = tmp_path_factory.mktemp("weights")
    return {game: str(write_weights(folder / game, game, encoder)) for game in SENTENCES}


def write_script(**keys):
    Path("script.yaml").write_text(yaml.safe_dump({"version": 1, "samples": 2, **keys}), encoding="utf-8")
    return "script.yaml"


def speeds_m_s(motion):
    return np.linalg.norm(np.diff(motion.poses[..., :3], axis=0), axis=-1) / np.diff(motion.times_s)[:, None]


def test_prompted_swings_go_the_way_asked_through_a_long_play(weights):
    hands = ["left", "right", "right", "left"] * 2
    actions = [{"at_s": 1 + n, "text": f"{hands[n]}hand goes {way}"} for n, way in enumerate(gp.DIRECTIONS)]
    motion = direct({"seconds": 9, "actions": actions, "weights": weights["beatsaber"], "samples": 4}).actors["player"]
    offs_deg = []
    for number, hand in enumerate(hands):
        poses = motion.at([number + 0.92, number + 1.08]).poses[:, gp.Part[hand.upper()]]
        x, y, _ = np.diff(poses[:, :3] + gp.axes_of(poses)[:, 2], axis=0)[0]
        offs_deg.append(abs((np.degrees(np.arctan2(y, x)) - 45 * number + 180) % 360 - 180))
    assert sum(off <= 35 for off in offs_deg) >= 7, offs_deg
    assert speeds_m_s(motion).max() < 16.3


def test_an_action_that_is_not_understood_is_never_met_and_its_words_are_named(cli, weights):
    texts = "righthand goes down", "righthand goes down and jumps", "jumps and waves"
    actions = [{"at_s": 1, "text": text} for text in texts]
    answer = cli("direct", write_script(seconds=2, actions=actions, weights=weights["beatsaber"]), "--json")
    understood, partly, unrelated = answer.objects[0]["actions"]
    assert understood["is_met"]
    assert [action["not_understood"] for action in (understood, partly, unrelated)] == [
        [],
        ["jumps"],
        ["jumps", "waves"],
    ]
    assert [action["is_met"] for action in (partly, unrelated)] == [False, False]
    assert [action["samples_met"] for action in (partly, unrelated)] == [0, 0]
    assert unrelated["read_as"] == {}
    assert "actions.2: not understood: 'jumps', 'waves'" in answer.err
    assert "kind: duck, lean, rest, swing" in answer.err


def test_an_unrelated_action_does_not_move_the_player(weights):
    script = {"seconds": 0.5, "samples": 1, "weights": weights["beatsaber"]}
    directed = direct(script | {"actions": [{"at_s": 0.2, "text": "sings"}]})
    assert np.array_equal(directed.actors["player"].poses, direct(script).actors["player"].poses)


def test_keyframes_are_met_at_their_very_times_with_no_jump():
    turned = {"at_s": 1.507, "part": "left", "position": [-0.5, 1.0, 0.3], "rotation": [0, 0.6, 0, 0.8]}
    motion = direct({"seconds": 2, "keyframes": [KEY | {"at_s": 0.413}, turned], "samples": 1}).actors["player"]
    right, left = motion.at([0.413, 1.507]).poses[[0, 1], [gp.Part.RIGHT, gp.Part.LEFT]]
    assert [*right[:3], *left[:3]] == pytest.approx([0.3, 1.4, 0.4, -0.5, 1.0, 0.3], abs=0.002)
    assert abs(left[3:] @ turned["rotation"]) == pytest.approx(1, abs=1e-3)
    assert speeds_m_s(motion).max() < 16.3


def test_json_has_the_contracts_fields_and_a_seed_gives_one_play(cli):
    script = write_script(seconds=0.5)
    one, same, other = (cli("direct", script, "--seed", seed, "--json").objects[0] for seed in (1, 1, 2))
    assert (one["path"], one["times_s"][-1], np.shape(one["actors"]["player"])) == (script, 0.5, (31, 3, 7))
    assert one == same != other


def test_a_stretch_of_a_replay_is_redone_and_the_rest_is_kept(cli, tmp_path):
    path = write_map(tmp_path / "map", stream(3, 12, 0.5))
    gp.save(gp.playtest(path, players=["expert"], runs=1), "played")
    (replay,) = Path("played/replays").iterdir()
    before = replay.read_bytes()
    script = write_script(replay=str(replay), map="map", from_s=5, seconds=2, samples=6)
    (record,) = cli("direct", script, "--out", "out", "--json").objects
    old, new = (gp.score(one, map=path) for one in (replay, "out/play.bsor"))
    moved_m = np.abs(old.replay.motion.at([4, 6, 9]).poses - new.replay.motion.at([4, 6, 9]).poses)[..., :3].max((1, 2))
    assert (moved_m > 0.005).tolist() == [False, True, False]
    assert record["rules"]["score"] == pytest.approx(new.result.score, rel=0.01)
    assert (new.result.targets["points"] > 0).mean() > 0.9
    assert (replay.read_bytes(), json.loads(Path("out/direct.json").read_bytes())) == (before, record)
    assert "exists already" in cli("direct", script, "--out", "out").refusal()


def test_a_lost_exchange_is_rewritten_into_a_win_by_the_real_rules(weights):
    motion = still(8, (0.2, 1.2, 0.3), (0, 0.6, 0.8))
    lost = bout(motion, attacks_per_s=0.4)
    (level,) = gp.read_levels(write_duel(seconds=8, attacks_per_s=0.4)).levels
    at_s = next(one.start_s for one in lost.incidents if one.start_s > 1.5)
    script = {"game": "duel", "from_s": at_s - 1, "seconds": 2.2, "weights": weights["duel"]}
    replay = gp.Replay(level=level, player=PLAYER, motion=motion, recorded=lost)
    directed = direct({**script, "actions": [{"at_s": at_s, "text": "wins"}]}, replay=replay)
    result = gp.score(directed.replay, game="duel").result
    assert (directed.answers[0].is_met, list(directed.actors)) == (True, ["player", "opponent"])
    assert "landed" in [one.name for row in result.phases.values() for one in row if one.start_s > at_s - 1]


def test_an_opponent_can_be_directed(weights):
    keys = [{"at_s": 1, "who": "opponent", "part": "right", "position": [0.2, 1.5, 1.2]}]
    actions = [{"at_s": 0.5, "who": "Opponent", "text": "chops"}]
    directed = direct({"game": "duel", "seconds": 1, "keyframes": keys, "actions": actions, "weights": weights["duel"]})
    assert directed.actors["opponent"].places_at(1)[gp.Part.RIGHT] == pytest.approx([0.2, 1.5, 1.2], abs=0.002)
    assert directed.answers[0].is_met


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/directing/*.yaml")), ids=lambda path: path.stem)
def test_an_example_plays(cli, weights, path):
    keys = yaml.safe_load(path.read_bytes())
    script = write_script(**keys, weights=weights[keys["game"]], sampling={"steps": 2, "fine_steps": 1})
    answer = cli("direct", script, "--out", "out")
    assert (answer.code, Path("out/play.html").is_file()) == (0, True), answer.err


def test_the_page_shows_the_play_and_a_prompt_stays_text(browser, weights):
    actions = [{"at_s": 0.5, "text": '<img src=x onerror="alert(1)"> ducks'}]
    direct({"seconds": 1, "actions": actions, "weights": weights["beatsaber"], "samples": 1}).save("out")
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(Path("out/play.html").resolve().as_uri())
    page.get_by_text("<img src=x").click()
    expect(page.locator("canvas").first).to_be_visible()
    assert (errors, page.locator("img").count()) == ([], 0)


def test_a_video_shows_the_sabers_from_the_chosen_side(cli):
    keys = [KEY | {"at_s": 0, "position": [0.5, 1.3, 0.2], "rotation": [-0.7, 0, 0, 0.7]}]
    script, middles = write_script(seconds=0.1, keyframes=keys), []
    for camera in "0,1.4,-3", "0,1.4,3":
        assert (
            cli("direct", script, "--video", "a.png", "--camera", camera, "--style", "paper", "--overwrite").code == 0
        )
        red, _, blue = np.moveaxis(np.array(Image.open("a.png").convert("RGB"), int), -1, 0)
        middles.append(np.nonzero(blue > red + 90)[1].mean() / red.shape[1])
    assert middles[0] > 0.53 > 0.47 > middles[1]
    assert "unknown style 'oil'" in cli("direct", script, "--video", "b.gif", "--style", "oil").refusal()
    assert "unknown camera 'drone'" in cli("direct", script, "--video", "b.gif", "--camera", "drone").refusal()
    assert "must end in .webp" in cli("direct", script, "--video", "b.mp4").refusal()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"actions": [{"at_s": 1, "who": "ghost", "text": "x"}]}, "actions.0.who: unknown actor 'ghost'"),
        ({"keyframes": [KEY | {"part": "foot"}]}, "unknown part 'foot'"),
        ({"keyframes": [KEY, KEY | {"at_s": 3.5}]}, "keyframes.1.at_s: 3.5 s is outside the script"),
        ({"keyframes": [KEY, KEY | {"position": [0, 1, 0]}]}, "keyframes.1: contradicts keyframes.0: right cannot"),
        ({"keyframes": [KEY, KEY | {"part": "head", "position": [-2, 1.6, 0]}]}, "head cannot be 2.34 m apart"),
        ({"keyframes": [KEY | {"position": [30, 140, 40]}]}, "in metres"),
        ({"keyframe": []}, "keyframes"),
        ({"level": "Hard", "from_s": 900}, "from_s: 900 s is outside the play"),
        ({"replay": "absent.bsor"}, "absent.bsor"),
        ({"game": "ragnarock"}, "cannot be directed"),
        ({"weights": "absent"}, "animation.safetensors"),
    ],
)
def test_a_wrong_script_gives_the_key_and_the_cause(cli, keys, message):
    answer = cli("direct", write_script(seconds=3, **keys), "--json")
    assert (message in answer.refusal(), "script.yaml" in answer.objects[0]["error"]) == (True, True), answer.err


def test_an_empty_script_is_refused(cli):
    Path("script.yaml").write_text("\n", encoding="utf-8")
    assert "script.yaml: is empty" in cli("direct", "script.yaml").refusal()


def test_an_encoder_that_is_absent_or_another_is_named(cli, monkeypatch, tmp_path):
    def refusal(encoder):
        return cli("direct", write_script(actions=[{"at_s": 1, "text": "ducks"}], encoder=encoder)).refusal()

    def unreachable(*_, **__):
        raise OSError("no connection")

    assert "is not the text encoder that the weights learned with" in refusal(str(write_encoder(tmp_path / "other")))
    assert "no such folder" in refusal("./absent")
    monkeypatch.setattr("transformers.AutoModelForTextEncoding.from_pretrained", unreachable)
    assert "cannot be fetched from the Hugging Face hub (no connection)" in refusal("some/encoder")


def test_the_generator_cuts_most_notes_with_no_words(cli, tmp_path):
    path = write_map(tmp_path / "map", stream(2, 8, 0.5))
    answer = cli("playtest", path, "--generator", "pgm", "--player", "expert", "--runs", 1, "--json")
    assert np.mean(np.array(answer.objects[0]["levels"][0]["players"][0]["target_scores"]) > 0) > 0.8


def test_overwrite_replaces_only_an_earlier_plays_unchanged_files(cli):
    script = Path(write_script(seconds=0.1, keyframes=[KEY | {"at_s": 0}])).resolve()
    command = "direct", script, "--out", "out", "--overwrite"
    assert cli(*command).code == 0
    assert cli(*command).code == 0
    assert json.loads(Path("out/direct.json").read_bytes())["path"] == "script.yaml"
    Path("out/play.html").write_bytes(b"mine")
    assert "play.html: has been changed" in cli(*command).refusal()
    Path("cover.png").write_bytes(b"mine")
    assert "cover.png: exists already" in cli("direct", script, "--video", "cover.png", "--overwrite").refusal()
    assert Path("out/play.html").read_bytes() == Path("cover.png").read_bytes() == b"mine"


def test_a_play_does_not_replace_the_replay_that_it_redoes(cli):
    assert cli("direct", write_script(seconds=0.1, keyframes=[KEY | {"at_s": 0}]), "--out", "out").code == 0
    script = write_script(seconds=0.1, keyframes=[KEY | {"at_s": 0}], replay="out/play.bsor")
    assert "is one of this command's inputs" in cli("direct", script, "--out", "out", "--overwrite").refusal()
