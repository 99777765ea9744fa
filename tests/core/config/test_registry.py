"""How settings layer, and what a mistake in a registry.yaml says."""

import pytest

from ghostplay import hookimpl
from ghostplay._config.options import factory_for
from support.maps import ROOT


@pytest.fixture
def own(tmp_path):
    return lambda text, encoding="utf-8": (tmp_path / "registry.yaml").write_bytes(text.encode(encoding))


def planner_of(path, player="mine", preset=None, **choices):
    return factory_for(path, choices, game=None, registry=None, preset=preset).agent(player).generator


def test_each_layer_wins_over_those_below(easy, own, register, tmp_path):
    fragment = tmp_path / "fragment.yaml"
    fragment.write_text("defaults: {settings: {planner: {hand_m_s: 1, head_m_s: 1}}}", encoding="utf-8")

    class Plugin:
        @hookimpl
        def ghostplay_registries(self):
            return [fragment]

    register(Plugin())
    own("""
        defaults: {settings: {planner: {head_m_s: 2, stamina_s: 2}}}
        games: {beatsaber: {settings: {planner: {stamina_s: 3, look_ahead: 3}}}}
        players: {mine: {settings: {planner: {look_ahead: 4, candidates: 4}}}}
        presets: {deep: {settings: {planner: {candidates: 5, angle_spread_deg: 5}}}}
    """)
    planner = planner_of(easy, preset="deep", settings={"planner": {"angle_spread_deg": 6}})
    names = "hand_m_s", "head_m_s", "stamina_s", "look_ahead", "candidates", "angle_spread_deg"
    assert [getattr(planner, name) for name in names] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_player_starts_from_another(easy, own, encoding):
    own("players:\r\n  Zoë:\r\n    like: expert\r\n    height_m: 1.4\r\n    left_handed: Yes\r\n", encoding)
    agent = factory_for(easy, {}, game=None, registry=None).agent("Zoë")
    assert (agent.player.height_m, agent.player.left_handed, agent.generator) == (1.4, True, planner_of(easy, "expert"))


def test_a_name_that_yaml_would_take_for_something_else(easy, own):
    own("players: {no: {like: elite}, 010: {like: no}}")
    assert planner_of(easy, "010") == planner_of(easy, "elite")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("player: {}", "player: unknown key 'player'; did you mean 'players'?"),
        ("players: {mine: {hieght_m: 1}}", "players.mine.hieght_m: unknown key 'hieght_m'; did you mean 'height_m'?"),
        ("players: {mine: {height_m: '1,6'}}", "players.mine.height_m: must be a number such as 1.5, not '1,6'"),
        ("players: {mine: {height_m: 160}}", "players.mine.height_m: 'height_m' must be <= 3.0"),
        ("players: {mine: {like: expret}}", "players.mine.like: unknown player 'expret'; did you mean 'expert'?"),
        ("players: {mine: {like: mine}}", "players.mine.like: goes in a circle"),
        ("players: {mine: {settings: {planer: {reach: 1}}}}", "players.mine.settings.planer: unknown component"),
        ("players: {mine: {settings: {planner: {strain: {hast: 1}}}}}", "players.mine.settings.planner.strain.hast"),
        ("defaults: {players: elite}", "defaults.players: must be a list"),
        ("games: {beatsabre: {runs: 1}}", "games.beatsabre: unknown game"),
        ("players:\n\tmine: {}", "line 2: YAML allows no tabs"),
        ("players: {}\nplayers: {}", "line 2: 'players' is given twice"),
        ("version: 3", "version: format 3 is newer"),
        ("- a list", "must hold keys and values"),
        ("a: &a [*a]", "line 1: found unconstructable recursive node"),
    ],
)
def test_a_mistake_names_the_file_and_the_key(cli, easy, own, text, cause):
    own(text)
    assert f"registry.yaml: {cause}" in cli("playtest", easy, "--player", "mine").refusal()


def test_a_key_with_no_value_is_warned_of(cli, own):
    own("players:\n  mine:\n    like:\n")
    assert "registry.yaml: players.mine.like: has no value" in cli("plugins").err


def test_the_example_registry_plays(cli, easy):
    answer = cli("playtest", easy, "--registry", ROOT / "examples" / "registry.yaml", "--preset", "friends", "--json")
    assert [one["name"] for one in answer.objects[0]["levels"][0]["players"]] == ["short", "left-handed", "slow"]
