"""Optional protocols, tested with games that subclass only `Game` and define a few optional methods."""

import inspect
from pathlib import Path

import pytest

import ghostplay as gp
from ghostplay_beatsaber.game import BeatSaber
from support.maps import DOWN, note, stream, write_map

BEAT_SABER = BeatSaber()
SIMULATOR_CLASS = type(gp.component("simulator", game="beatsaber"))
PLAY_OPTIONS = {"players": ["expert"], "runs": 2}


class Partial(gp.Game):
    """Beat Saber with nothing optional."""

    def recognise(self, path):
        return 0.0

    def read(self, path):
        return BEAT_SABER.read(path)

    def observe(self, state):
        return BEAT_SABER.observe(state)


def game_with(*names):
    """Return a game whose only optional members are these of Beat Saber's."""
    return type("Partial", (Partial,), {name: inspect.getattr_static(BEAT_SABER, name) for name in names})()


@pytest.fixture(autouse=True)
def _register_partial_game(register, tmp_path):
    class Plugin:
        @gp.hookimpl
        def ghostplay_games(self):
            return [gp.Offer("partial", f"{__name__}:Partial")]

        @gp.hookimpl
        def ghostplay_simulators(self):
            return [gp.Offer("saber-rules", f"{SIMULATOR_CLASS.__module__}:{SIMULATOR_CLASS.__name__}", game="partial")]

        @gp.hookimpl
        def ghostplay_registries(self):
            return [tmp_path / "fragment.yaml"]

    (tmp_path / "fragment.yaml").write_text("games: {partial: {simulator: saber-rules}}", encoding="utf-8")
    register(Plugin())


@pytest.fixture
def double_directional(tmp_path):
    """Write a map in which one hand must swing down twice in quick succession."""
    return write_map(
        tmp_path / "double_directional", [*stream(2, 6), note(10, direction=DOWN), note(10.25, direction=DOWN)]
    )


def finding_kinds(playtest):
    return {finding.kind for finding in playtest.levels[0].findings}


def test_suspects_alone_give_findings(double_directional):
    suspected = {suspect.kind for suspect in BEAT_SABER.suspects(BEAT_SABER.read(double_directional).levels[0])}
    assert not finding_kinds(gp.playtest(double_directional, game=game_with(), **PLAY_OPTIONS)) & suspected
    assert finding_kinds(gp.playtest(double_directional, game=game_with("suspects"), **PLAY_OPTIONS)) & suspected


def test_mending_needs_no_excerpt_but_saving_needs_open_files(double_directional):
    mended = gp.mend(double_directional, game=game_with("suspects", "edits", "overview"), **PLAY_OPTIONS)
    assert mended.fixes
    with pytest.raises(gp.GhostplayError, match="double_directional: Partial cannot write edits or bookmarks"):
        gp.save(mended, "out")


def test_replays_are_read_by_a_game_that_writes_none(easy):
    played = gp.playtest(easy, **PLAY_OPTIONS)
    gp.save(played, "written")
    (replay,) = Path("written").rglob("*.bsor")
    with pytest.raises(gp.NotSupportedError, match=r"^Partial cannot read replays$"):
        gp.score(replay, game="partial")

    reader = game_with("recognise_replay", "describe_replay", "read_replay")
    accuracy = played.levels[0].players[0].runs[0].result.accuracy
    assert gp.score(replay, map=easy, game=reader).result.accuracy == pytest.approx(accuracy, abs=0.01)
    assert gp.gestures(replay, game=reader).events
    gp.save(gp.playtest(easy, game=reader, **PLAY_OPTIONS), "read")
    assert not list(Path("read").rglob("*.bsor"))


def test_a_partly_implemented_protocol_names_its_missing_members():
    game = game_with("read_replay", "encode_replay")
    with pytest.raises(gp.NotSupportedError, match="read replays: it has no recognise_replay and no describe_replay"):
        gp.require_support(game, gp.SupportsReadReplay)
    with pytest.raises(gp.NotSupportedError, match="cannot write replays: it has no replay_suffix"):
        gp.require_support(game, gp.SupportsEncodeReplay)


@pytest.mark.parametrize("name", [name for name in gp.__all__ if name.startswith("Supports")])
def test_a_bare_game_has_no_capability(name):
    with pytest.raises(gp.NotSupportedError, match=r"^Partial cannot [^:]+$"):
        gp.require_support(Partial(), getattr(gp, name))


@pytest.mark.parametrize("name", ["beams", "beatsaber", "duel", "ragnarock", "synthriders"])
def test_a_built_in_game_declares_all_that_it_supports(name):
    game = gp.component("game", name)
    protocols = [getattr(gp, name) for name in gp.__all__ if name.startswith("Supports")]
    supported = [protocol for protocol in protocols if isinstance(game, protocol)]
    undeclared = [protocol for protocol in supported if protocol not in type(game).__mro__]
    assert not undeclared
