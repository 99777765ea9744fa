"""Which of the three planners is chosen for a game, and which of the registry's settings it takes."""

from pathlib import Path

import numpy as np
import pytest
from attrs import evolve

import ghostplay
from ghostplay._config.options import factory_for
from ghostplay._datasets.population import invent_person
from ghostplay_beams.game import Beams


@pytest.mark.parametrize(
    ("game", "name"),
    [
        ("beatsaber", "swing-planner"),
        ("ragnarock", "swing-planner"),
        ("beams", "swing-planner"),
        ("synthriders", "reach-planner"),
        ("duel", "fencing-planner"),
    ],
)
def test_the_name_planner_resolves_by_the_games_goals(game, name):
    named = ghostplay.component("generator", name, game=game, player="novice")
    assert ghostplay.component("generator", "planner", game=game, player="novice") == named
    assert named.reaction_s == 0.32  # the novice's, which the registry gives under `planner`


def test_the_registry_can_choose_a_planner_for_a_game():
    Path("registry.yaml").write_text("games: {beams: {generator: reach-planner}}", encoding="utf-8")
    assert type(ghostplay.component("generator", game="beams")).__name__ == "ReachPlanner"


def test_the_wrong_planner_is_refused_before_it_plays():
    with pytest.raises(ghostplay.NotSupportedError, match="follows touches and paths, and SwingPlanner follows only"):
        ghostplay.play(ghostplay.example("synthriders"), level="Normal", generator="swing-planner")


def test_goals_missing_from_the_games_goal_kinds_are_refused():
    class UndeclaredTouches(Beams):
        def observe(self, state):
            return evolve(super().observe(state), goals=ghostplay.Goals(touches=np.zeros(1, ghostplay.TOUCH)))

    with pytest.raises(ghostplay.NotSupportedError, match="does not follow touches; the game's goal_kinds must"):
        ghostplay.play(ghostplay.example("beams"), level="Easy", game=UndeclaredTouches())


def test_a_specific_planners_settings_override_shared_ones_in_their_layer_only():
    registry = "players: {mine: {settings: {swing-planner: {arm: 0.2}, planner: {arm: 0.3, sway: 0.4}}}}"
    Path("registry.yaml").write_text(registry, encoding="utf-8")
    assert ghostplay.component("generator", player="mine").arm == 0.2
    assert ghostplay.component("generator", player="mine").sway == 0.4
    assert ghostplay.component("generator", player="mine", game="synthriders").arm == 0.3
    assert ghostplay.component("generator", player="mine", settings={"planner": {"arm": 0.1}}).arm == 0.1


def test_synthetic_people_are_the_same_under_either_planner_name():
    factories = [factory_for((), {"generator": name}) for name in ("planner", "swing-planner")]
    first, second = (invent_person("someone", factory, np.random.default_rng(0)).generator for factory in factories)
    assert first == second
    assert first.grip_roll_deg != 0  # only the population's habits set it
