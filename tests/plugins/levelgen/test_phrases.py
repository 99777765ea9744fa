"""The designer `phrases`, each game's flow, and what Beat Saber adds to the notes."""

import itertools
from collections import Counter

import numpy as np
import pytest
from attrs import evolve

import ghostplay
from ghostplay import Repeat, Section, Severity, Song
from support.maps import note, write_map

UP, DOWN, LEFT, RIGHT, DOWN_LEFT, DOT = 0, 1, 2, 3, 6, 8
HEADINGS_DEG = 90, 270, 180, 0, 135, 45, 225, 315
BEATS = np.array([4 * bar + beat for bar in range(1, 41) for beat in (0, 1, 1.5, 2, 2.75, 3, 3.5)])
SONG = Song(
    title="",
    bpm=120,
    length_s=84,
    lead_s=0,
    moments_s=BEATS / 2,
    audio=b"",
    cover=b"",
    accents=np.where(BEATS % 4 == 0, 1, 0.3),
    sections=(Section(start=4, end=84, label="A", energy=0.3), Section(start=84, end=164, label="B", energy=1)),
    repeats=(Repeat(start=100, end=132, source=20),),
)


def filled(game="beatsaber", seed=0, draft=None, song=SONG, **settings):
    designer = ghostplay.component("designer", game=game, settings={"phrases": settings})
    draft = draft or dict.fromkeys(song.moments_s.tolist())
    return designer.fill(draft, song, ghostplay.component("game", game), np.random.default_rng(seed))


def resets(chords):
    """One hand goes within 45 degrees of the same way twice running. This does not use the product's reading."""
    ways = [[way for chord in chords.values() for way in {n[3] for n in chord if n[2] == hand}] for hand in (0, 1)]
    pairs = [(a, b) for own in ways for a, b in itertools.pairwise(own) if DOT not in (a, b)]
    return sum(abs((HEADINGS_DEG[a] - HEADINGS_DEG[b] + 180) % 360 - 180) <= 45 for a, b in pairs)


def single_notes(chords):
    return {at_s: tuple({note[2]: note for note in chord}.values()) for at_s, chord in chords.items()}


@pytest.mark.parametrize("game", ["beatsaber", "ragnarock", "synthriders"])
@pytest.mark.parametrize("seed", range(2))
def test_a_repeat_is_its_source_or_the_mirror_and_accents_are_doubles_and_nothing_is_named(game, seed):
    rules, chords = ghostplay.component("game", game), filled(game, seed, doubles=0.22)
    flow, pairs = rules.flow(), [(chords[b / 2], chords[(b - 80) / 2]) for b in BEATS.tolist() if 100 <= b < 132]
    assert max(np.mean([a == b for a, b in pairs]), np.mean([a == flow.mirror(b) for a, b in pairs])) > 0.9
    are_doubles = np.array([*map(flow.is_double, chords.values())])
    assert (are_doubles[BEATS % 4 == 0].mean() > 0.8, are_doubles.mean()) == (True, pytest.approx(0.22, abs=0.04))
    named = [
        one
        for one in rules.suspects(rules.compose("Expert", chords, SONG))
        if one.at_least not in (None, Severity.INFO)
    ]
    assert named == []


def test_a_level_has_no_reset_and_many_directions_where_the_plain_gru_has_resets():
    chords, game = single_notes(filled()), ghostplay.component("game")
    plain = ghostplay.component("designer", "gru").fill(dict.fromkeys(chords), SONG, game, np.random.default_rng(0))
    ways = Counter(note[3] for chord in chords.values() for note in chord)
    assert (resets(chords), resets(single_notes(plain)) > 3) == (0, True)
    assert (sum(count > 10 for count in ways.values()) >= 6, ways[DOT] < 0.1 * ways.total()) == (True, True)


def test_a_passage_that_is_written_again_leads_into_what_stays():
    chords = filled()
    for seed in range(4):
        again = filled(seed=seed, draft=chords | {at_s: None for at_s in chords if 30 <= at_s < 33})
        assert (again != chords, resets(single_notes(again))) == (True, 0)


def test_a_phrase_that_is_written_again_with_its_echo_stays_the_same_in_both_places():
    chords, flow = filled(), ghostplay.component("game").flow()
    again = filled(seed=1, draft=chords | {at_s: None for at_s in chords if 16 <= at_s < 18 or 56 <= at_s < 58})
    pairs = [(again[at_s], again[at_s - 40]) for at_s in chords if 52 <= at_s < 64]
    assert again != chords
    assert all(a == b for a, b in pairs) or all(a == flow.mirror(b) for a, b in pairs)


def test_a_style_is_taken_after(tmp_path):
    """This mapper keeps to the outer lanes' middle row, and has no doubles."""
    notes = [note(n / 3, 3 * (n % 2), 1, n % 2, (6, 7, 5, 4)[n % 4]) for n in range(80)]
    chords = filled(like=write_map(tmp_path / "model", notes))
    cells = [(x, y) for chord in chords.values() for x, y, _, _ in chord]
    assert np.mean([cell in ((0, 1), (3, 1)) for cell in cells]) > 0.8
    assert len(cells) < 1.05 * len(chords)


@pytest.mark.parametrize(
    ("chords", "fits"),
    [
        ({0: [(2, 0, 1, DOWN)], 0.4: [(2, 0, 1, UP)]}, True),
        ({0: [(2, 0, 1, DOWN)], 0.4: [(2, 0, 1, DOWN_LEFT)]}, False),  # a double directional
        ({0: [(2, 0, 1, DOWN)], 2.0: [(2, 0, 1, DOWN)]}, True),  # after a pause
        ({0: [(2, 0, 1, DOWN)], 0.3: [(2, 0, 1, DOT)], 0.6: [(2, 0, 1, UP)]}, False),  # the dot was the way back
        ({0: [(2, 0, 1, DOWN)], 0.1: [(2, 0, 1, UP)]}, False),  # too quick
        ({0: [(2, 0, 1, DOWN)], 0.1: [(2, 0, 0, DOWN)]}, False),  # inline
        ({0: [(1, 0, 0, RIGHT), (2, 0, 1, LEFT)]}, False),  # a handclap
        ({0: [(1, 1, 0, DOWN), (2, 1, 1, DOWN)]}, False),  # a vision block
    ],
)
def test_beat_sabers_flow(chords, fits):
    flow, memory, (*earlier, (at_s, last)) = ghostplay.component("game").flow(), None, chords.items()
    for time_s, chord in earlier:
        memory = flow.after(memory, tuple(chord), time_s)
    assert flow.fits(memory, tuple(last), at_s) == fits


def test_walls_arcs_and_lights_go_with_the_notes_and_the_sections():
    draft = {at_s: None for at_s in SONG.moments_s.tolist() if not 40 <= at_s < 46}
    level = ghostplay.component("game").compose("Hard", chords := filled(draft=draft), SONG)
    assert (5 <= len(level.walls) <= 11, level.walls["width"].tolist().count(2)) == (True, 1)
    for wall in level.walls:
        during = level.notes[
            np.abs(level.notes["time_s"] - wall["time_s"] - wall["duration_s"] / 2) <= wall["duration_s"] / 2
        ]
        assert not np.isin(during["column"], wall["column"] + np.arange(wall["width"])).any()
    assert len(level.arcs) > 2
    for time_s, x, y, hand, way, tail_s, tail_x, tail_y, tail_way, _ in level.arcs.tolist():
        assert ((x, y, hand, way) in chords[time_s], (tail_x, tail_y, hand, tail_way) in chords[tail_s]) == (True, True)
    rings = level.lights[(level.lights["group"] == 1) & (level.lights["value"] > 0)]
    assert rings["time_s"].tolist() == (np.arange(4, 164) / 2).tolist()
    assert (rings["value"][0] // 4 != rings["value"][-1] // 4, rings["brightness"][0] < rings["brightness"][-1]) == (
        True,
        True,
    )


def test_the_jump_suits_the_difficulty_at_any_tempo():
    game, chords = ghostplay.component("game"), {2.0: ((2, 0, 1, DOWN),)}
    for bpm, name in itertools.product((80, 137, 200), ghostplay.designs()["beatsaber"]["difficulties"]):
        figures = game.figures(game.compose(name, chords, evolve(SONG, bpm=bpm)))
        assert (18 <= figures["jump_distance_m"] <= 36, figures["reaction_ms"] >= 420) == (True, True)
