"""Seeds, workers and ratings."""

import ghostplay
from support.maps import EXAMPLE, info, stream, write_files, write_map


def test_a_seed_gives_the_same_result_at_any_worker_count(sent_to_workers):
    options = {"runs": 1, "selector": "softmax"}  # which is played in Python, and so in processes
    alone, together = (ghostplay.playtest(EXAMPLE, workers=count, **options).to_dict() for count in (1, 3))
    assert sent_to_workers
    assert alone == together


def test_a_players_luck_depends_on_the_seed_and_not_on_who_else_plays(easy):
    def accuracy(**options):
        return ghostplay.playtest(easy, **options).levels[0].players[-1].accuracy

    assert (
        accuracy(players=["casual"]) == accuracy(players=["novice", "casual"]) != accuracy(players=["casual"], seed=1)
    )


def test_the_rating_belongs_to_the_level(easy):
    others = {"players": ["novice"], "runs": 1, "seed": 5, "selector": "first", "settings": {"planner": {"reach": 0.2}}}
    assert ghostplay.playtest(easy).levels[0].rating == ghostplay.playtest(easy, **others).levels[0].rating


def test_the_rating_rises_with_speed(tmp_path):
    folders = [write_map(tmp_path / str(step), stream(3, 23, step)) for step in (1, 0.5, 0.3, 0.2, 0.14, 0.08)]
    ratings = [ghostplay.playtest(folder, players=["elite"], runs=1).levels[0].rating for folder in folders]
    assert ratings == sorted(set(ratings))
    assert ratings[0] < 4
    assert ratings[-1] > 8


def test_difficulties_out_of_order_are_flagged(tmp_path):
    files = {
        name: {"colorNotes": stream(3, 13, step)} for name, step in {"Easy": 1, "Hard": 0.25, "Expert": 0.5}.items()
    }
    folder = write_files(tmp_path, files | {"Info.dat": info({name: name for name in files})})
    easy, hard, expert = ghostplay.playtest(folder, players=["elite"]).levels
    kinds = [{finding.kind for finding in level.findings} - {"progression"} for level in (easy, hard, expert)]
    assert kinds == [set(), set(), {"out of order"}]
    assert "Standard/Hard, which should be easier" in expert.findings[0].message
