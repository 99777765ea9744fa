"""The manual's commands and snippets, page by page and in order, on tiny maps."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ghostplay
from support.maps import ROOT, info, stream, write_files
from support.replays import crowd
from support.songs import write_song

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Words that make a long job short, by how its command starts. Jobs that other tests run whole are only checked.
SHORTER = {
    "serve": "--help",
    "run examples/paper": "--dry-run",
    "run examples/duel": "--dry-run",
    "run": "--set until_s=3 --workers 1",
    "train examples": "--help",
    "train mine": "--set settings.steps=1 --set settings.batch=16",
    "train gru": "--set settings.steps=1",
    "dataset synth": "--people 4 --plays-each 1 --workers 1",
    "playtest MyMap --tracker": "--level Hard",
    "playtest MyMap --generator pgm": "--runs 1",
    "playtest": "--runs 2",
    "benchmark": "--workers 1",
    "generate": "--rounds 1",
    "direct": "--help",
    "predict fit": "--workers 1",
    "predict maps": "--workers 1",
}


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks_of(page):
    """Each block's language and text, but for those that are only to be read."""
    return [block for block in BLOCK.findall(page.read_text(encoding="utf-8")) if block[0] not in ("text", "pyi")]


def write_levels(folder, end_s):
    names = {name: f"{name}.dat" for name in ("Hard", "Expert", "ExpertPlus")}
    levels = {name: {"colorNotes": stream(2, end_s, 0.5)} for name in names.values()}
    return write_files(folder, {"Info.dat": info(names, title=folder.name), **levels})


@pytest.fixture(scope="module")
def belongings(tmp_path_factory):
    """What the manual supposes that its reader has."""
    home = tmp_path_factory.mktemp("home")
    for name, end_s in {"MyMap": 8, "CustomLevels/a": 8, "CustomLevels/b": 9, "NewMaps/c": 7, "DATA/maps/d": 7}.items():
        write_levels(home / name, end_s)
    shutil.make_archive(home / "MyMap-v1", "zip", write_levels(home / "old", 7))
    ghostplay.save(ghostplay.playtest(home / "MyMap", level="Expert", players=["casual"], runs=1), home / "played")
    ghostplay.save(
        ghostplay.playtest(write_levels(home / "long", 40), level="Hard", players=["casual"], runs=1), home / "more"
    )
    for name in "Replays", "replays", "boxrr-23":
        shutil.copytree(home / "played" / "replays", home / name, dirs_exist_ok=True)
    shutil.copytree(home / "more" / "replays", home / "DATA" / "clips")
    for name in "play.bsor", "play.xror":
        shutil.copy(next((home / "replays").iterdir()), home / name)
    hashes = [ghostplay.read_levels(path).hash for path in (home / "CustomLevels").iterdir()]
    pairs = [(player, hash) for player in ("me", "you") for hash in hashes]
    rows = [f"{player},{hash},Hard,{0.9 - 0.1 * n}" for n, (player, hash) in enumerate(pairs)]
    (home / "scores.csv").write_text("\n".join(["player,map_hash,level,accuracy", *rows]), encoding="utf-8")
    shutil.copytree(home / "CustomLevels", home / "ranked" / "maps")
    shutil.copy(home / "scores.csv", home / "ranked")
    write_song(home / "song.ogg", format="OGG")
    for folder in "examples", "games/ghostplay_duel/example":
        shutil.copytree(ROOT / folder, home / folder)
    return home


def press_ctrl_c(*_):
    raise KeyboardInterrupt


@pytest.fixture
def home(belongings, tmp_path, monkeypatch):
    shutil.copytree(belongings, tmp_path, dirs_exist_ok=True)
    (tmp_path / "site").mkdir()
    monkeypatch.setattr("ghostplay._playtest.watching._next_save", press_ctrl_c)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "site")
    ghostplay.plugin_manager.cache_clear()
    yield
    ghostplay.plugin_manager.cache_clear()


def run_block(text):
    if "__main__" in text:
        Path("script.py").write_text(text, encoding="utf-8")
        subprocess.run([sys.executable, "script.py"], check=True)
    else:
        exec(text, {})


def run_line(cli, program, *words):
    if program == "ghostplay":
        shorter = next((more for start, more in SHORTER.items() if " ".join(words).startswith(start)), "")
        answer = cli(*words, *shorter.split())
        assert answer.code == (130 if words[0] == "watch" else 0), (words, answer.err)
    elif words[:2] == ("install", "--editable"):
        offline = "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"
        subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", "site", words[2]], check=True)
        ghostplay.plugin_manager.cache_clear()
    elif program == "python":
        assert (ROOT / words[0]).is_file()
    else:
        assert program in ("pip", "torchrun")  # .ci/installed.py and the training tests run these


@pytest.mark.parametrize("page", [one for one in PAGES if blocks_of(one)], ids=name_of)
def test_a_pages_blocks_run(cli, home, page):
    if name_of(page) == "docs/training.md":
        run_line(cli, "ghostplay", "dataset", "synth", "CustomLevels", "--out", "plays", "--held-out-share", "0")
    if name_of(page) == "docs/benchmark.md":
        source = write_levels(Path("Played"), 14)
        crowd(Path("Replays"), source)
        Path("test.txt").write_text(ghostplay.read_levels(source).hash, encoding="utf-8")
    for language, text in blocks_of(page):
        if named := re.match(r"# (\S+\.(?:yaml|py))\n", text):
            Path(named[1]).write_text(text, encoding="utf-8")
            assert cli("plugins").code == 0
        elif language == "python":
            run_block(text)
        elif language == "json":
            Path("map.json").write_text(text, encoding="utf-8")
            run_line(cli, "ghostplay", "playtest", "map.json")
        else:
            for line in text.splitlines():
                run_line(cli, *shlex.split(line, comments=True))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_leads_somewhere(page):
    links = re.findall(r"\]\(([^):]+)\)", BLOCK.sub("", page.read_text("utf-8")))
    for target, _, anchor in (link.partition("#") for link in links):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings], (
                target,
                anchor,
            )
