"""NJS events are read, shown, and judged like a level's own jump settings."""

import pytest

import ghostplay
from ghostplay import Severity
from ghostplay_beatsaber.game import BeatSaber
from support.maps import BLUE, DOWN, RED, UP, level_of, note, stream, write_map

STEP = -1


def with_events(folder, notes, *events, **about):
    """Write a map at 60 BPM and NJS 16. An event is a beat, a change and an easing."""
    listed = [{"b": beat, "d": change, "e": easing} for beat, change, easing in events]
    return write_map(folder, notes, about=about, customData={"njsEvents": listed})


def jump_suspects(folder):
    return [suspect for suspect in BeatSaber().suspects(level_of(folder)) if suspect.kind == "jump settings"]


@pytest.mark.parametrize(
    ("easing", "halfway"),
    [(0, 20), (1, 18), (2, 22), (19, 24 - 8 * 0.75**0.5), (STEP, 16), (4, 16), (5, 16), (18, 16), (77, 16)],
)
def test_an_easing_leads_up_to_its_event_or_is_a_step(tmp_path, easing, halfway):
    level = level_of(with_events(tmp_path, [note(4)], (10, 8, easing)))
    assert level.njs_at([5, 10, 20]) == pytest.approx([halfway, 24, 24])


def test_an_event_is_judged_at_its_first_note(tmp_path):
    (suspect,) = jump_suspects(with_events(tmp_path, stream(3, 30), (10, 9, STEP), (20, 0, STEP)))
    assert suspect.start_s == 10
    assert suspect.at_least == Severity.INFO
    assert suspect.cause == (
        "Jump settings: NJS 25 is over 23; an NJS event overrides the level's 16 from here to beat 19.5."
    )


def test_each_bad_value_is_reported_at_its_own_place(tmp_path):
    suspects = jump_suspects(with_events(tmp_path, stream(3, 30), (10, 9, STEP), (20, 12, STEP)))
    assert [suspect.start_s for suspect in suspects] == [10, 20]


@pytest.mark.parametrize("njs", [2.5, 23, 28, 35, 60])
def test_an_event_gets_the_verdict_of_a_level_with_that_njs(tmp_path, njs):
    by_event = jump_suspects(with_events(tmp_path / "event", stream(3, 9), (1, njs - 16, STEP)))
    level_wide = jump_suspects(write_map(tmp_path / "own", stream(3, 9), about={"njs": njs, "offset": 0.1}))
    assert [suspect.at_least for suspect in by_event] == [suspect.at_least for suspect in level_wide]


def test_the_levels_own_fault_is_reported_once_and_not_blamed_on_an_event(tmp_path):
    events = (6, -2, STEP), (10, 9, STEP), (20, 0, STEP)
    level_wide, by_event = jump_suspects(with_events(tmp_path, stream(3, 30), *events, offset=-0.5))
    assert level_wide.cause == "Jump settings: a JD of 16.0 m is under 18."
    assert by_event.start_s == 10


def test_a_setting_that_no_note_comes_with_is_not_judged(tmp_path):
    assert jump_suspects(with_events(tmp_path, stream(3, 9), (1, -8, STEP), njs=26, offset=0.1)) == []


def test_the_figures_give_the_range(cli, tmp_path):
    folder = with_events(tmp_path, stream(3, 12), (5, -4, STEP), (8, 4, STEP))
    printed = " ".join(cli("playtest", folder, "--runs", 1, "--player", "elite").out.split())
    assert "12 to 20 19.2 to 24.0 m 600 to 800 ms" in printed


def crossovers(start, count):
    """Return swings from side to side, slow enough to be reported only where players fail."""
    return [note(start + 0.4 * n, (3, 1)[n % 2], 0, BLUE, (DOWN, UP)[n % 2]) for n in range(count)]


def test_an_extreme_njs_takes_the_blame_from_the_pattern(tmp_path):
    notes = [*stream(3, 13), *crossovers(15, 12), *stream(22, 32)]
    folder = with_events(tmp_path, notes, (14, 234, STEP), (21, 0, STEP))
    findings = [finding for finding in ghostplay.playtest(folder).levels[0].findings if 14 < finding.start_s < 21]
    assert [finding.kind for finding in findings] == ["jump settings"]
    assert findings[0].severity == Severity.WARNING
    assert findings[0].message.startswith("Jump settings: NJS 250 is over 35")
    assert findings[0].stumbled


def test_a_fault_under_an_extreme_njs_is_still_named_but_not_blamed(tmp_path):
    notes = [*stream(3, 13), *(note(15 + 0.3 * n, 1, 0, RED, DOWN) for n in range(8))]
    findings = ghostplay.playtest(with_events(tmp_path, notes, (14, 234, STEP))).levels[0].findings
    (fault,) = [finding for finding in findings if finding.kind == "parity break"]
    assert fault.severity == Severity.WARNING
    assert not fault.stumbled


def test_notes_are_not_edited_for_their_njs(tmp_path):
    level = level_of(with_events(tmp_path, [note(5), note(10)], (9, 234, STEP)))
    assert list(BeatSaber().edits(level, 10, 10)) == []
