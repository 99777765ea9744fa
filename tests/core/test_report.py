"""The report in headless Chromium, and the CSV tables."""

import csv

import pytest
from playwright.sync_api import expect

import ghostplay
from authoring import DOWN, info, note, stream, wall, write_files
from ghostplay._playtest.report import clips

TITLE = '=1+1</script><img src=x onerror="alert(1)">'
RESETS = [note(20 + i * 0.14, direction=DOWN) for i in range(5)]


@pytest.fixture(scope="module")
def playtest(tmp_path_factory):
    files = {
        "Info.dat": info({"<b>Easy": "a", "Expert": "b"}, title=TITLE),
        "a": {"colorNotes": stream(3, 13)},
        "b": {"colorNotes": stream(3, 13) + RESETS, "obstacles": [wall(16, 0.2, 0, 4)]},
    }
    return ghostplay.playtest(write_files(tmp_path_factory.mktemp("map"), files), players=["novice", "elite"])


@pytest.fixture
def page(browser, playtest, tmp_path):
    """The open report. Whatever a test does, it must log nothing and fetch nothing."""
    ghostplay.save(playtest, tmp_path)
    page, trouble, address = browser.new_page(offline=True), [], (tmp_path / "report.html").as_uri()
    for event in "console", "pageerror", "dialog":
        page.on(event, lambda what: trouble.append(what))
    page.on("request", lambda request: request.url == address or trouble.append(request.url))
    page.goto(address)
    yield page
    page.close()
    assert trouble == []


def time_s(page):
    return float(page.locator("#time").input_value())


def picture(page):
    page.evaluate("new Promise(requestAnimationFrame)")
    expect(page.locator("#view")).to_have_attribute("aria-busy", "false")
    return page.evaluate("document.getElementById('view').toDataURL()")


def test_the_verdict_comes_first_and_users_text_stays_text(page, playtest):
    assert page.locator("header").inner_text().split("\n\n")[0] == TITLE
    assert "error" in page.locator("h1").inner_text()
    assert page.locator("img").count() == 0
    row, elite = page.locator("[data-row='0']").inner_text(), playtest.levels[0].players[1]
    assert "Standard/<b>Easy" in row
    assert f"{elite.accuracy:.1%} ±" in row


def test_a_click_on_a_finding_plays_its_moment(page):
    before = picture(page)
    page.get_by_role("button", name="Parity break").click()
    start_s = time_s(page)
    assert 19 < start_s < 21.5
    page.wait_for_function(f"() => document.getElementById('time').valueAsNumber != {start_s}")
    assert picture(page) != before


def test_the_keyboard(page):
    page.locator("#time").fill("5")
    for key, expected_s in {"ArrowRight": 6, ".": 6 + 1 / 60, "ArrowLeft": 5 + 1 / 60, ",": 5}.items():
        page.keyboard.press(key)
        assert time_s(page) == pytest.approx(expected_s)
    assert page.locator("#clock").inner_text() == "0:05.00, beat 5.00"
    pictures = {picture(page)}
    for key in "pcccl":
        page.keyboard.press(key)
        pictures.add(picture(page))
    assert len(pictures) == 6
    expect(page.get_by_role("heading", name="Easy")).to_be_visible()
    page.keyboard.press("s")
    page.keyboard.press(" ")
    assert (page.locator("#speed").input_value(), page.locator("#play").inner_text()) == ("1", "Pause")


def test_a_click_on_the_timeline_seeks(page):
    page.get_by_role("img", name="Energy over time").click()
    assert time_s(page) == pytest.approx(float(page.locator("#time").get_attribute("max")) / 2, abs=0.1)


def test_the_page_unpacks_the_motion_that_was_played(page, playtest):
    motion = playtest.levels[0].players[1].runs[0].motion
    source = page.locator("script[type=module]").text_content().partition("// One picture")[0]
    parts = page.evaluate(
        f"""async (time_s) => {{ {source}
            const [level] = JSON.parse(document.getElementById("stage").textContent);
            return (await Clip.of(level.clips.find((clip) => clip.player === 1))).parts(time_s) }}""",
        float(motion.times_s[270]),
    )
    assert [part["place"] for part in parts] == [pytest.approx(pose[:3], abs=0.004) for pose in motion.poses[270]]


def test_with_little_room_the_findings_moments_are_kept_first(playtest, monkeypatch):
    monkeypatch.setattr(clips, "_BUDGET_BYTES", 2500)
    easy, expert = clips.clips_of(playtest.levels)
    assert easy == []
    for finding in playtest.levels[1].findings[:2]:
        assert any(clip["start_s"] < finding.start_s < clip["end_s"] < clip["start_s"] + 10 for clip in expert)


def test_the_tables_keep_a_formula_as_text(playtest, tmp_path):
    ghostplay.save(playtest, tmp_path)
    for name, count in {"players.csv": 4, "findings.csv": sum(len(one.findings) for one in playtest.levels)}.items():
        with (tmp_path / name).open(encoding="utf-8-sig", newline="") as file:
            assert [row["title"] for row in csv.DictReader(file)] == [f"'{TITLE}"] * count
