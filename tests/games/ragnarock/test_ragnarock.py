"""Ragnarock: scores against known values, reading maps, and findings. At 60 BPM, a beat is a second."""

import numpy as np
import pytest

import ghostplay
from ghostplay import Judgement, Motion, Part, Player, axes_of
from ghostplay_ragnarock.game import Ragnarock
from ghostplay_ragnarock.simulator import Rules
from support.maps import info, note, played, write_files, write_map

PLAYER = Player("drummer", height_m=2.0)  # so the drums are 1.1 m high, and the shields 1.4 m
SHIELD = "shield"


def write(folder, runes, **fields):
    notes = [{"_time": time_s, "_lineIndex": drum} for time_s, drum in runes]
    document = info({"Easy": "a.dat"}) | {"_songApproximativeDuration": 100, "_environmentName": "Midgard"} | fields
    return write_files(folder, {"info.dat": document, "a.dat": {"_notes": notes}})


def strokes(hits, aside_m=0.0):
    """Build a motion whose right hammer crosses each pad at its time, and returns far behind the drums."""
    frames = []
    for time_s, pad in hits:
        centre = np.array((0.8, 1.4, 0.3) if pad == SHIELD else ((pad - 1.5) * 0.32 + aside_m, 1.1, 0.3))
        step = np.array((0.05, 0, 0) if pad == SHIELD else (0, -0.05, 0))
        frames += [(time_s - 0.02, (0, 2, -3)), (time_s - 0.01, centre - step), (time_s + 0.01, centre + step)]
        frames += [(time_s + 0.02, (0, 0, -3))]
    poses = np.tile(PLAYER.standing().poses, (len(frames), 1, 1))
    poses[:, Part.RIGHT, :3] = [place for _, place in frames]
    return Motion([time_s for time_s, _ in frames], poses)


@pytest.fixture
def play(tmp_path):
    def result(runes, hits, aside_m=0.0, **settings):
        level = Ragnarock(**settings).read(write(tmp_path, runes)).levels[0]
        return played(Rules(), level, strokes(hits, aside_m), PLAYER)

    return result


@pytest.mark.parametrize(
    ("late_s", "points"), [(-0.101, 0), (-0.099, 0.5), (-0.016, 0.5), (-0.014, 1), (0.014, 1), (0.074, 0.5), (0.076, 0)]
)
def test_a_hit_scores_by_its_timing_window(play, late_s, points):
    assert play([(5, 1)], [(5 + late_s, 1)]).targets["points"].tolist() == [points]


@pytest.mark.parametrize(("aside_m", "points"), [(0.14, 1), (0.16, 0), (0.32, 0)])
def test_a_hit_counts_anywhere_on_the_right_drum_and_nowhere_else(play, aside_m, points):
    assert play([(5, 1)], [(5, 1)], aside_m).targets["points"][0] == points


def test_one_stroke_takes_one_rune(play):
    assert play([(5, 1), (5.05, 1)], [(5.03, 1)]).targets["judgement"].tolist() == [Judgement.GOOD, Judgement.MISS]


def test_the_score_is_the_distance_sailed(play):
    """100 s at 10 m/s. A perfect hit adds 25% for 0.3 s, which is 0.75 m, and a miss takes as much."""
    result = play([(5, 0), (6, 1), (7, 2), (8, 3)], [(5, 0), (6, 1), (7.05, 2)])
    assert result.score == pytest.approx(1000.75)
    assert result.max_score == pytest.approx(1003)
    assert result.failed_s is None


def test_boosts_that_overlap_add_up_unless_set_otherwise(play):
    runes = [(5, 0), (5.1, 1)]
    assert play(runes, runes, boosts_add_up=True).score == pytest.approx(1001.5, abs=1e-3)
    assert play(runes, runes, boosts_add_up=False).score == pytest.approx(1001, abs=1e-3)


@pytest.mark.parametrize(("count", "boost_m"), [(14, 0), (15, 7.5), (29, 7.5), (30, 30)])
def test_a_shields_boost_depends_on_the_charge(play, count, boost_m):
    runes = [(1 + n, 1) for n in range(count)]
    assert play(runes, [*runes, (40, SHIELD)]).score == pytest.approx(1000 + 0.75 * count + boost_m)


def test_a_miss_empties_the_charge_and_a_later_charge_costs_more(play):
    runes = [(1 + n, 1) for n in range(31)]
    assert play(runes, [*runes[:20], *runes[21:], (40, SHIELD)]).score == pytest.approx(1000 + 0.75 * 29)
    twice = [*runes[:15], (15.5, SHIELD), *runes[15:], (40, SHIELD)]  # 16 is short of 15 and a tenth more
    assert play(runes, twice).score == pytest.approx(1000 + 0.75 * 31 + 7.5)
    assert play(runes, twice, charge_growth=0).score == pytest.approx(1000 + 0.75 * 31 + 15)


def test_its_maps_are_told_from_beat_sabers_by_content(cli, tmp_path):
    paths = write(tmp_path / "one", [(4, 0), (4, 3)], _beatsPerMinute=120), write_map(tmp_path / "other", [note(4)])
    ours, theirs = cli("inspect", *paths, "--json").objects
    assert ours["game"] == "ragnarock"
    assert theirs["game"] == "beatsaber"
    assert ours["levels"][0]["counts"] == {"notes": 2}
    assert ours["levels"][0]["last_s"] == 2
    assert "is for Ragnarock" in cli("inspect", paths[0], "--game", "beatsaber").refusal()


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"info.dat": b'{"_songApproximativeDuration": 9,,}'}, "info.dat: line 1"),
        ({"a.dat": {"_notes": [{"_time": "soon", "_lineIndex": 0}]}}, "a.dat: _time must be a number"),
        ({"a.dat": {"_notes": [{"_time": None, "_lineIndex": 0}]}}, "a.dat: rune 1: needs a _time"),
        ({"a.dat": {}}, "a.dat: is not a difficulty"),
        ({"a.dat": {"_notes": [{"_time": 4, "_lineIndex": 4}]}}, "1 of its runes are on no drum"),
    ],
)
def test_a_bad_map_gets_one_message(cli, tmp_path, files, message):
    assert message in cli("playtest", write_files(write(tmp_path / "map", [(4, 0)]), files)).refusal()


def test_the_planner_shares_a_roll_between_the_hands_and_strikes_the_shield(tmp_path):
    """All the runes are on one side, and too quick for one hand."""
    path = write(tmp_path, [(2 + n * 0.11, 3) for n in range(40)] + [(7 + n / 2, 2) for n in range(20)])
    flawless = {"planner": {"aim_spread_m": 0, "timing_spread_s": 0}}
    run = ghostplay.playtest(path, players=["elite"], runs=1, settings=flawless).levels[0].players[0].runs[0]
    targets = run.result.targets
    hands = run.motion.poses[:, Part.LEFT :]
    heads = (hands[..., :3] + 0.35 * axes_of(hands)[..., 2, :])[run.motion.times_s.searchsorted(targets["time_s"][:40])]
    assert (targets["judgement"] == Judgement.GOOD).mean() > 0.95
    assert heads[..., 1].argmin(axis=1).mean() == pytest.approx(0.5, abs=0.1)  # the lower hammer is the one that hit
    assert run.result.score > 1000 + 0.75 * 60  # more than runes alone can give


def test_the_examples_faults_are_found_and_nothing_else():
    easy, hard = ghostplay.playtest(Ragnarock.example).levels
    assert [finding for finding in easy.findings if finding.severity] == []
    faults = [(finding.kind, str(finding.severity), finding.start_s) for finding in hard.findings if finding.severity]
    assert faults == [("three at once", "error", 17.5), ("fast roll", "warning", 26.5)]


def test_levels_come_in_order_of_rank_whatever_their_names(tmp_path):
    groups = info({"Easy": "a.dat", "Hard": "a.dat"})["_difficultyBeatmapSets"]
    for listing, rank in zip(groups[0]["_difficultyBeatmaps"], (9, 2), strict=True):
        listing["_difficultyRank"] = rank
    levels = ghostplay.read_levels(write(tmp_path, [(4, 0)], _difficultyBeatmapSets=groups)).levels
    assert [level.id for level in levels] == ["Standard/Hard", "Standard/Easy"]
    assert [level.rank for level in levels] == [2, 9]


def test_a_level_is_shown_by_its_difficulty_and_found_by_that_name(tmp_path):
    levels = ghostplay.read_levels(write(tmp_path, [(4, 0)]))
    assert levels.level("Easy").display_name == "Easy"


def test_runes_microseconds_apart_are_a_double(tmp_path):
    level = Ragnarock().read(write(tmp_path, [(4, 3), (4.000004, 0), (4.01, 1)])).levels[0]
    assert level.chords() == {4: ((0,), (3,)), 4.01: ((1,),)}


@pytest.mark.parametrize(("nps", "rank"), [(4, 5.67), (8, 9.91)])
def test_twice_the_nps_is_about_four_ranks_more(tmp_path, nps, rank):
    level = Ragnarock().read(write(tmp_path, [(n / nps, n % 4) for n in range(200 * nps)])).levels[0]
    assert Ragnarock().rate(level) == pytest.approx(rank, abs=0.1)
