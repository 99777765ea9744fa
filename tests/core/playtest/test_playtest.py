"""A playtest's reproducibility, its ratings, and how it shows levels and findings."""

import pytest

import ghostplay
from ghostplay._playtest.wording import split_message
from support.maps import EXAMPLE, info, note, stream, write_files, write_map


def test_a_seed_gives_the_same_result_at_any_worker_count(sent_to_workers):
    options = {"runs": 1, "selector": "softmax"}  # this selector is not compiled, so workers are processes
    serial = ghostplay.playtest(EXAMPLE, workers=1, **options).to_dict()
    parallel = ghostplay.playtest(EXAMPLE, workers=3, **options).to_dict()
    assert sent_to_workers
    assert serial == parallel


def test_a_players_runs_depend_on_the_seed_and_not_on_who_else_plays(easy):
    def accuracy(**options):
        return ghostplay.playtest(easy, **options).levels[0].players[-1].accuracy

    alone = accuracy(players=["casual"])
    assert accuracy(players=["novice", "casual"]) == alone
    assert accuracy(players=["casual"], seed=1) != alone


def test_the_rating_does_not_depend_on_the_players_seed_or_settings(easy):
    others = {"players": ["novice"], "runs": 1, "seed": 5, "selector": "first", "settings": {"planner": {"reach": 0.2}}}
    assert ghostplay.playtest(easy).levels[0].rating == ghostplay.playtest(easy, **others).levels[0].rating


def test_the_rating_rises_with_speed(tmp_path):
    folders = [write_map(tmp_path / str(step), stream(3, 23, step)) for step in (1, 0.5, 0.3, 0.2, 0.14, 0.08)]
    ratings = [ghostplay.playtest(folder, players=["elite"], runs=1).levels[0].rating for folder in folders]
    assert ratings == sorted(set(ratings))
    assert ratings[0] < 4
    assert ratings[-1] > 8


def test_difficulties_out_of_order_are_flagged(tmp_path):
    steps = {"Easy": 1, "Hard": 0.25, "Expert": 0.5}
    files = {name: {"colorNotes": stream(3, 13, step)} for name, step in steps.items()}
    folder = write_files(tmp_path, files | {"Info.dat": info({name: name for name in files})})
    easy, hard, expert = ghostplay.playtest(folder, players=["elite"]).levels
    kinds = [{finding.kind for finding in level.findings} - {"progression"} for level in (easy, hard, expert)]
    assert kinds == [set(), {"harder than its label"}, {"out of order"}]  # Hard has 8 notes a second
    assert "but Hard, which should be easier" in expert.findings[0].message
    assert expert.findings[0].advice.startswith("Make this level harder or Hard easier")


def test_the_terminal_shows_display_names_and_each_findings_title_place_and_advice(cli, tmp_path):
    files = {"Info.dat": info({"ExpertPlus": "a"}), "a": {"colorNotes": [note(3), note(3.25)]}}
    flags = "--level", "Standard/ExpertPlus", "--player", "elite", "--runs", 1
    out = cli("playtest", write_files(tmp_path / "map", files), *flags).out
    assert "Expert+" in out
    assert "ExpertPlus" not in out
    assert "Parity break at 0:03.2, beat 3.25" in out
    assert "What to do: Turn the note" in out


@pytest.mark.parametrize(
    ("message", "title", "details"),
    [
        ("Hot start: the first note is at 0:01.", "Hot start", "The first note is at 0:01."),
        ("The body falls here. Runs: 2/4.", "Fall", "The body falls here. Runs: 2/4."),
    ],
)
def test_a_message_with_no_short_title_takes_its_kind_as_one(message, title, details):
    assert split_message("fall", message) == (title, details)
