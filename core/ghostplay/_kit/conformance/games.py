"""Checks of a Game."""

import tempfile
from pathlib import Path

import numpy as np
from attrs import fields

from ghostplay._kit.conformance.fixture import Fixture, is_close, is_same, pickle_copy, require, require_refusal
from ghostplay._roles.checks import suspects_of
from ghostplay._roles.drawing import scene_of
from ghostplay._roles.game import Game
from ghostplay._roles.writing import SupportsWrite
from ghostplay._types.observation import KINDS, OPENING
from ghostplay._types.scene import SHAPE


def knows_its_files(fixture: Fixture) -> None:
    game: Game = fixture.component
    require(0.5 <= game.recognise(fixture.path) <= 1, f"recognise must give from 0.5 to 1 for {fixture.path}")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "notes.txt").write_text("Not a level.", encoding="utf-8")
        require(game.recognise(Path(folder, "notes.txt")) < 0.5, "recognise must give under 0.5 for any text file")


def refuses_bad_files(fixture: Fixture) -> None:
    with tempfile.TemporaryDirectory() as folder:
        require_refusal(fixture.component.read, Path(folder), fixture.path.suffix)


def reads_alike_each_time(fixture: Fixture) -> None:
    source = fixture.component.read(fixture.path)
    require(
        is_same(source.levels, fixture.component.read(fixture.path).levels), "read must give the same levels each time"
    )
    require(len({level.id for level in source.levels}) == len(source.levels), "each level must have an id of its own")
    require(fixture.level.first_s <= fixture.level.last_s, "a level's first_s must not be after its last_s")


def observations_have_their_shapes(fixture: Fixture) -> None:
    widths = []
    for state, _ in fixture.steps():
        seen = fixture.component.observe(state)
        require(seen.time_s == state.time_s, "an observation's time_s must be the state's")
        tables = seen.goals.tables()
        for name in fixture.component.goal_kinds:
            require(name in tables, f"the goals must have {name} in `custom`, even with no rows")
        for name, table in tables.items():
            dtype = KINDS.get(name, table.dtype)
            require(table.dtype == dtype, f"the {name} must be made with np.zeros and their dtype, such as STRIKE")
            require(
                name in (*fixture.component.goal_kinds, *fixture.level.goal_kinds) or not len(table),
                f"the game's goal_kinds must name {name}",
            )
            is_in_order = dtype == OPENING or (np.diff(table["time_s"]) >= 0).all()
            require(is_in_order, f"the {name} must be in order of time_s")
            require(len(set(table["id"].tolist())) == len(table), f"each of the {name} must have an id of its own")
            require(
                "parts" not in (dtype.names or ()) or table["parts"].all(),
                f"each of the {name} must name its parts, as in 1 << Part.LEFT",
            )
        for name, stream in seen.streams.items():
            is_shaped = stream.features.ndim == 2 and stream.due_s.shape == stream.features.shape[:1]
            require(is_shaped, f"the stream {name} must have due_s of (objects,) and features of (objects, features)")
        widths.append({name: stream.features.shape[1] for name, stream in seen.streams.items()})
    require(all(one == widths[0] for one in widths), "every observation must have the same streams, even empty ones")


def observing_changes_nothing(fixture: Fixture) -> None:
    for state, _ in fixture.steps():
        is_alike = is_same(fixture.component.observe(state), fixture.component.observe(state))
        require(is_alike, "observe must depend on the state alone, and leave it as it is")


def scenes_have_their_shapes(fixture: Fixture) -> None:
    shapes = scene_of(fixture.component, fixture.level, fixture.usual.player).shapes
    result = fixture.agent.simulator.result(fixture.start())
    require(shapes.dtype == SHAPE, "make the shapes with np.zeros(rows, ghostplay.SHAPE)")
    require((shapes["target"] < len(result.targets)).all(), "a shape's target must be a target's row, or -1")
    require(
        all(one.start_s <= one.end_s for one in suspects_of(fixture.component, fixture.level)),
        "a suspect must not end before it starts",
    )


def reads_what_it_writes(fixture: Fixture) -> None:
    game: Game = fixture.component
    if isinstance(game, SupportsWrite):
        source = game.read(fixture.path)
        with tempfile.TemporaryDirectory() as folder:
            game.write(source, Path(folder))
            again = game.read(Path(folder)).level(fixture.level.id)
        is_alike = again.counts == fixture.level.counts and is_close(again.last_s, fixture.level.last_s)
        require(is_alike, "a level that is written and read again must have the same objects at the same times")


def pickles(fixture: Fixture) -> None:
    pickle_copy(fixture.component, "the game")
    copied = pickle_copy(fixture.level, "a level")
    require(
        all(hasattr(copied, one.name) for one in fields(type(copied))),
        "a level loses its fields on the way to a worker; make its class with attrs' @frozen, and keep its slots",
    )


CHECKS = (
    knows_its_files,
    refuses_bad_files,
    reads_alike_each_time,
    observations_have_their_shapes,
    observing_changes_nothing,
    scenes_have_their_shapes,
    reads_what_it_writes,
    pickles,
)
