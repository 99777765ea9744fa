"""The ids and the order of a replay's events, against sums worked by hand from the recorder's formula."""

import numpy as np
import pytest
from attrs import evolve
from hypothesis import given, strategies as st

import ghostplay
from ghostplay import GhostplayError
from ghostplay_beatsaber.course.layout import lay_out
from ghostplay_beatsaber.replays import bsor
from ghostplay_beatsaber.replays.ids import encode_ids
from ghostplay_beatsaber.replays.recording import EVENT, WALL_HIT, Outcome
from support.bsor_reader import Viewer
from support.maps import BLUE, DOWN, RED, TALL, UP, chops, flailing, level_of, note, scatter, write_map
from support.replays import changed, exported, written

EXTENDED = {"_customData": {"_requirements": ["Mapping Extensions"]}}
EXTENDED_NOTES = [
    note(2),
    note(3, 3500, 1500, BLUE, UP),
    note(4, 4, 0, BLUE, 1010),
    note(5, 2, 1, BLUE, 1170),
    note(6, -1500, 0, RED, 2045),
]
# Mirrored, the columns are 1, 1500, -1, 1 and 4500, and the angles 1350, 1190 and 2315.
EXTENDED_IDS = {
    False: [32_011, 3_680_010, 35_020, 33_280, -1_467_955],
    True: [31_001, 1_680_000, 30_350, 32_290, 4_532_325],
}


@pytest.fixture
def scored(tmp_path):
    return lambda recording, map=None: ghostplay.score(written(tmp_path / "play.bsor", recording), map=map).to_dict()


def written_ids(map, left_handed=False):
    """Return the ids in a written replay of the map, in order of their notes' times."""
    viewer = Viewer(exported(map, chops([9]), evolve(TALL, left_handed=left_handed)))
    return [event[0] for event in sorted(viewer.events, key=lambda event: event[2])]


def perfect_record(map, ids, times_s, judged_s=None, **header):
    """Return a replay of the map whose events are perfect cuts with these ids. Its header has no score."""
    events = np.zeros(len(ids), EVENT)
    events["id"] = ids
    events["time_s"] = times_s
    events["judged_s"] = judged_s or times_s
    events["before"] = events["after"] = 1
    return changed(evolve(bsor.decode(exported(map, chops([9]))), events=events), **{"score": 0} | header)


def recorded_points(result):
    return [target["recorded"] and target["recorded"]["points"] for target in result["targets"]]


def chain_map(folder, tail, **lists):
    chain = note(2, 2, 2, tb=2.1, tx=tail[0], ty=tail[1], sc=3, s=1)
    return write_map(folder, [note(2, 2, 2)], burstSliders=[chain], **lists)


@pytest.mark.parametrize("left_handed", [False, True])
def test_mapping_extensions_ids_are_written_from_the_raw_values(tmp_path, left_handed):
    map = write_map(tmp_path / "map", EXTENDED_NOTES, about=EXTENDED)
    assert written_ids(map, left_handed) == EXTENDED_IDS[left_handed]


@pytest.mark.parametrize("left_handed", [False, True])
@pytest.mark.parametrize("type_offset", [0, -30_000], ids=["typed", "from before game 1.20"])
def test_mapping_extensions_ids_are_read_with_the_map(tmp_path, scored, left_handed, type_offset):
    map = write_map(tmp_path / "map", EXTENDED_NOTES, about=EXTENDED)
    ids = np.array(EXTENDED_IDS[left_handed]) + type_offset
    result = scored(perfect_record(map, ids, [2, 3, 4, 5, 6], score=115 * 9), map)
    assert recorded_points(result) == [115] * 5
    assert result["recorded"]["max_score"] == 115 * (1 + 2 + 2 + 2 + 2)
    assert result["targets"][0]["colour"] == (RED if left_handed else BLUE)


@pytest.mark.parametrize("id", EXTENDED_IDS[False][1:])
def test_a_mapping_extensions_id_is_refused_without_the_map(tmp_path, scored, id):
    with pytest.raises(GhostplayError, match="off the grid; give the map too"):
        scored(perfect_record(write_map(tmp_path / "map", [note(2)]), [32_011, id], [2, 3]))


def test_notes_that_the_map_no_longer_has_still_count_towards_the_maximum(tmp_path, scored):
    map = write_map(tmp_path / "map", [note(2), note(3, 0, 0)])
    result = scored(perfect_record(map, EXTENDED_IDS[False], [2, 3, 4, 5, 6], score=115 * 9), map)
    assert result["recorded"]["accuracy"] == 1
    assert recorded_points(result) == [115, None]


def test_the_no_arrows_modifier_makes_every_direction_8(tmp_path, scored):
    map = write_map(tmp_path / "map", EXTENDED_NOTES[1:3], about=EXTENDED)
    assert recorded_points(scored(perfect_record(map, [3_680_018, 34_018], [3, 4], modifiers="NA"), map)) == [115, 115]


@pytest.mark.parametrize(
    ("tail", "left_handed", "ids"),
    [
        ((3, 0), False, [62_211, 72_218, 73_018]),
        ((3, 0), True, [61_201, 71_208, 70_008]),
        ((-1, 1), False, [62_211, 72_218, 69_118]),
    ],
)
def test_a_last_link_is_written_with_its_tails_cell(tmp_path, tail, left_handed, ids):
    assert written_ids(chain_map(tmp_path / "map", tail), left_handed) == ids


def test_a_tail_above_the_grid_keeps_its_row_in_the_id_and_is_drawn_in_the_top_row(tmp_path):
    level = level_of(chain_map(tmp_path / "map", (0, 2)))
    chains = level.chains.copy()
    chains["tail_row"] = 3
    blocks = lay_out(evolve(level, chains=chains), TALL).blocks
    assert encode_ids(blocks, left_handed=False)[-1] == 70_318
    assert blocks["y_m"][-1] == pytest.approx(1.9)


def test_a_last_link_at_which_an_arc_starts_has_type_10(tmp_path):
    map = chain_map(tmp_path / "map", (3, 0), sliders=[note(2.1, 3, 0, tb=4, tx=3, ty=2, tc=UP)])
    assert written_ids(map) == [62_211, 72_218, 103_018]


@pytest.mark.parametrize(
    ("tail", "ids"),
    [
        ((3, 0), [62_211, 72_218, 73_018]),
        ((3, 0), [62_211, 72_218, 103_018]),
        ((3, 0), [62_211, 72_218, 72_218]),  # the head's cell, as before game 1.29
        ((3, 0), [61_201, 71_208, 70_008]),  # left-handed
        ((-1, 0), [62_211, 72_218, 69_018]),
        ((5, 3), [62_211, 72_218, 75_318]),
        ((2, -1), [62_211, 72_218, 71_918]),
    ],
)
def test_a_last_link_is_read_with_any_cell(tmp_path, scored, tail, ids):
    map = chain_map(tmp_path / "map", tail)
    record = perfect_record(map, ids, [2, 2.05, 2.1])
    assert recorded_points(scored(record, map)) == [85, 20, 20]
    assert scored(record)["recorded"]["max_score"] == 85 + 2 * 20 + 2 * 20


def test_before_game_1_40_a_note_between_two_arcs_is_only_a_tail(tmp_path, scored):
    arcs = [note(2, tb=3, tx=2, ty=0, tc=DOWN), note(3, tb=4, tx=2, ty=0, tc=DOWN)]
    map = write_map(tmp_path / "map", [note(2), note(3), note(4)], sliders=arcs)
    play = bsor.decode(exported(map, chops([2, 3, 4], after_deg=20)))
    assert scored(play, map)["targets"][1]["points"] == 115
    events = play.events.copy()
    events["id"][1] = 52_011
    old_play = changed(evolve(play, events=events), game_version="1.34.2")
    assert scored(old_play, map)["targets"][1]["points"] == pytest.approx(70 + 10 + 15, abs=1)


@pytest.mark.parametrize(
    ("outcome", "due_s", "judged_s", "multipliers"),
    [
        (Outcome.MISS, 3.9, 4.05, 1 + 2 + 2 + 1),  # due before the third cut, but judged after it
        (Outcome.MISS, 3.85, 4.0, 1 + 2 + 1 + 2),  # judged in the same frame, and due earlier
        (Outcome.BAD, 4.0, 4.0, 1 + 2 + 2 + 1),  # in the same frame and due together: the good cut is first
        (Outcome.BOMB, 4.05, 3.95, 1 + 2 + 1 + 2),
    ],
)
def test_recorded_cuts_are_added_up_in_the_order_of_judging(tmp_path, scored, outcome, due_s, judged_s, multipliers):
    map = write_map(tmp_path / "map", [note(2)])
    record = perfect_record(map, [32_011] * 5, [due_s, 2, 3, 4, 5], [judged_s, 2, 3, 4, 5])
    record.events["outcome"][0] = outcome
    assert scored(record)["recorded"]["score"] == 115 * multipliers


def test_a_recorded_wall_hit_halves_the_multiplier(tmp_path, scored):
    record = perfect_record(write_map(tmp_path / "map", [note(2)]), [32_011] * 3, [2, 3, 4])
    record = evolve(record, wall_hits=np.array([(102, 0.4, 3.5, 3.4)], WALL_HIT))
    assert scored(record)["recorded"]["score"] == 115 * (1 + 2 + 1)


def test_a_stated_score_that_the_notes_cannot_earn_is_replaced(tmp_path, scored):
    result = scored(perfect_record(write_map(tmp_path / "map", [note(2)]), [32_011] * 2, [2, 3], score=9999))
    assert result["recorded"]["score"] == 115 * (1 + 2)
    assert "cannot earn its stated score of 9,999" in result["warnings"][-1]


def test_a_link_cut_before_its_head_does_not_pass_100_percent(tmp_path, scored):
    map = chain_map(tmp_path / "map", (2, 0))
    result = scored(perfect_record(map, [62_211, 72_218, 72_018], [2, 2.05, 2.1], [2.06, 2.05, 2.1]), map)
    assert result["recorded"]["score"] == 20 + 2 * 85 + 2 * 20
    assert result["recorded"]["accuracy"] == 1


@given(seed=st.integers(0, 10_000))
def test_a_viewer_adds_up_a_written_replay_to_its_stated_score(tmp_path, seed):
    rng = np.random.default_rng(seed)
    viewer = Viewer(exported(write_map(tmp_path / "map", **scatter(rng, 8)), flailing(rng, 8)))
    assert viewer.total() == viewer.about["score"]
