"""A value exactly at a threshold gets the documented verdict, at any tempo and any place in the song."""

import re

import numpy as np
import pytest

from ghostplay import Severity
from ghostplay_beatsaber.game import BeatSaber
from ghostplay_ragnarock.game import Ragnarock
from ghostplay_synthriders.game import SynthRiders
from support.maps import bomb, info, level_of, note, wall, write_files, write_map
from support.synthriders import LEFT, beatmap, orb, write

INFO, WARNING, _ = Severity
ABSENT = "absent"
TRIALS = 12
STEP_S = 0.001

# Each case is a finding's kind, a pattern, the threshold in seconds, the verdict at the threshold, and the verdict at
# 1 ms over (+) or under (-) it. In a pattern, each object is TIME:CODE, where the time T stands for the gap under test.
# A note's code is R or B (X for a bomb), a lane, a row and a direction. A wall's is W, a lane, a width and a duration.
BEAT_SABER = [
    ("flick", "0:B201 T:B200", 30 / 350, ABSENT, "-", INFO),
    ("flick", "-.05:B321 -.025:B311 0:B301 T:B300", 30 / 450, ABSENT, "-", INFO),
    ("crossover", "0:B301 T:B120", 0.2, None, "-", INFO),
    ("crossover", "0:B301 T:B120", 0.45, ABSENT, "-", None),
    ("slow slider", "0:B321 T:B318", 0.025, ABSENT, "+", INFO),
    ("slow reset", "0:B201 T:B201", 1.5, INFO, "+", ABSENT),
    ("staircase", "0:R011 T:B001", 0.15, INFO, "+", ABSENT),
    ("staircase", "0:R011 T:B001", 1.425 / 16, INFO, "-", WARNING),
    ("inline", "0:R101 T:B101", 1.425 / 16, ABSENT, "-", WARNING),
    ("hitbox path", "0:R101 T:B111", 0.01, WARNING, "+", ABSENT),
    ("bomb in the swing", "0:B311 T:X300", 0.075, WARNING, "+", None),
    ("bomb in the swing", "0:B311 T:X300", 0.125, None, "+", ABSENT),
    ("stacked objects", "0:B201 T:X200", 0.02, WARNING, "+", ABSENT),
    ("vision block", "0:B211 T:B210", 0.1, INFO, "-", ABSENT),
    ("too far too fast", "0:B101 T:B300", 1.2 / 28, WARNING, "+", ABSENT),
    ("early bomb reset", "0:B201 T:X200 1:B201", 0.4, INFO, "+", ABSENT),
    ("danger dash", "-1:W021 T:W221", 0.25, ABSENT, "-", WARNING),
    ("rapid wall dodge", "0:W11.01 T:W21.01", 0.4, INFO, "+", ABSENT),
    ("rapid wall dodge", "0:W11.01 T:W21.01", 1 / 3.5, INFO, "-", WARNING),
]


def random_tempos_and_times(seed):
    """Yield random tempos and times in a song of eight minutes."""
    rng = np.random.default_rng(seed)
    for _ in range(TRIALS):
        yield round(rng.uniform(60, 400), 2), rng.uniform(5, 480)


def to_float32(value):
    return float(np.float32(value))


def verdict(game, level, kind):
    """Return the minimum severity of a level's suspects of one kind, or ABSENT if it has none."""
    verdicts = {suspect.at_least for suspect in game.suspects(level) if suspect.kind == kind}
    return verdicts.pop() if len(verdicts) == 1 else verdicts or ABSENT


def beat_saber_level(folder, pattern, gap_s, bpm, start_s):
    lists = {"notes": [note(3 * bpm / 60)], "bombNotes": [], "obstacles": []}
    for time, letter, first, second, last in re.findall(r"(\S+):(.)(\d)(\d)(\S+)", pattern):
        beat = to_float32((start_s + (gap_s if time == "T" else float(time))) * bpm / 60)
        if letter == "W":
            lists["obstacles"].append(wall(beat, to_float32(float(last) * bpm / 60), int(first), int(second)))
        elif letter == "X":
            lists["bombNotes"].append(bomb(beat, int(first), int(second)))
        else:
            lists["notes"].append(note(beat, int(first), int(second), "RB".index(letter), int(last)))
    return level_of(write_map(folder, about={"bpm": bpm, "offset": 0}, **lists))


@pytest.mark.parametrize(("kind", "pattern", "limit_s", "at_limit", "side", "beyond"), BEAT_SABER)
def test_beat_saber_verdicts_at_and_beyond_each_threshold(tmp_path, kind, pattern, limit_s, at_limit, side, beyond):
    beyond_s = limit_s + (STEP_S if side == "+" else -STEP_S)
    for bpm, start_s in random_tempos_and_times(1):
        assert verdict(BeatSaber(), beat_saber_level(tmp_path, pattern, limit_s, bpm, start_s), kind) == at_limit
        assert verdict(BeatSaber(), beat_saber_level(tmp_path, pattern, beyond_s, bpm, start_s), kind) == beyond


@pytest.mark.parametrize("division", [2, 3, 4, 6, 8])
@pytest.mark.parametrize(("effective_bpm", "expected"), [(350, ABSENT), (351, INFO)])
def test_rounding_beats_to_three_decimals_does_not_change_a_flicks_verdict(tmp_path, division, effective_bpm, expected):
    beats = 8 + np.arange(0, 60 * division) / division
    notes = [note(round(beat, 3), direction=index % 2) for index, beat in enumerate(beats.tolist())]
    level = level_of(write_map(tmp_path, notes, about={"bpm": effective_bpm * 2 / division}))
    assert verdict(BeatSaber(), level, "flick") == expected


def test_a_slider_of_sixteenths_at_150_bpm_takes_25_ms_a_cell_however_it_is_rounded(tmp_path):
    notes = [note(8, 3, 2), note(8.063, 3, 1, direction=8)]
    assert verdict(BeatSaber(), level_of(write_map(tmp_path, notes, about={"bpm": 150})), "slow slider") == ABSENT


@pytest.mark.parametrize(("span_s", "at_limit", "under"), [(0.15, ABSENT, None), (0.09, None, WARNING)])
def test_ragnarock_verdicts_at_and_under_each_threshold(tmp_path, span_s, at_limit, under):
    for bpm, start_s in random_tempos_and_times(2):
        for length_s, expected in (span_s, at_limit), (span_s - STEP_S, under):
            runes = [{"_time": to_float32((start_s + length_s * n / 2) * bpm / 60), "_lineIndex": n} for n in range(3)]
            write_files(tmp_path, {"info.dat": info({"Easy": "a.dat"}, bpm=bpm), "a.dat": {"_notes": runes}})
            assert verdict(Ragnarock(), Ragnarock().read(tmp_path).levels[0], "fast roll") == expected


def hidden_note(start_s, end_s):
    return [orb(start_s), orb(end_s, hand=LEFT)]


def overhead_run(start_s, end_s):
    return [orb(to_float32(time_s), y=0.5) for time_s in np.linspace(start_s, end_s, 9)]


@pytest.mark.parametrize(
    ("kind", "notes_of", "limit_s", "at_limit", "under"),
    [("hidden note", hidden_note, 0.3, ABSENT, INFO), ("long run overhead", overhead_run, 4, WARNING, ABSENT)],
)
def test_synth_riders_verdicts_at_and_under_each_threshold(tmp_path, kind, notes_of, limit_s, at_limit, under):
    for _, start_s in random_tempos_and_times(3):
        for length_s, expected in (limit_s, at_limit), (limit_s - STEP_S, under):
            path = write(tmp_path / "a.synth", beatmap(notes_of(to_float32(start_s), to_float32(start_s + length_s))))
            assert verdict(SynthRiders(), SynthRiders().read(path).levels[0], kind) == expected
