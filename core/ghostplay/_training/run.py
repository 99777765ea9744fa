"""Running a trainer, with validation and a record of each report."""

import functools
import itertools
import logging
import os
from collections.abc import Generator, Iterator, Mapping, Sequence
from pathlib import Path

import attrs
import numpy as np

from ghostplay._config.document import Document
from ghostplay._config.factory import PLAYING_ROLES, ComponentFactory
from ghostplay._config.games import game_for
from ghostplay._config.registry import implied_by
from ghostplay._play.groups import play_groups
from ghostplay._play.local import Local
from ghostplay._play.runs import specs_for
from ghostplay._playtest.spec import playable_levels
from ghostplay._roles.capability import require_support
from ghostplay._roles.trainer import SupportsRecipe, TrainingReport
from ghostplay._training.config import Plan
from ghostplay._training.history import PLOT_NAME, RUN_NAME, History, plot
from ghostplay._types.level import Level
from ghostplay._util.database import lock_output_dir
from ghostplay._util.errors import blaming
from ghostplay._util.outputs import adopt, capturing

log = logging.getLogger("ghostplay")


def is_first_process() -> bool:
    """torchrun numbers the processes that it starts."""
    return os.environ.get("RANK", "0") == "0"


def run_training(plan: Plan, registry: Document) -> Generator[TrainingReport, None, None]:
    if not is_first_process():
        yield from plan.trainer.train(plan.config.out)
        return
    validate = Rollouts(plan, registry)  # a mistake in it shows before hours are spent
    with lock_output_dir(plan.config.out, RUN_NAME, "a training run"), capturing(plan.output):
        yield from _recorded(plan, registry, validate)


def _recorded(plan: Plan, registry: Document, validate: "Rollouts") -> Iterator[TrainingReport]:
    output = plan.output
    history = History.of(plan, registry)
    adopt(output, [RUN_NAME, PLOT_NAME])
    output.check([RUN_NAME, PLOT_NAME, *output.written()])
    history.save()
    for report in plan.trainer.train(output.folder):
        number = 1 + sum(row["step"] < report.step for row in history.rows)
        if number % plan.config.validation.every == 0 or report.step == report.steps:
            report = attrs.evolve(report, figures={**report.figures, **validate()})
        history.add(report.step, report.figures)
        try:
            output.save({PLOT_NAME: plot(history.rows)})
        except ModuleNotFoundError as error:
            _warn_once(f'the plots need {error.name}: pip install "ghostplay[experiments]"')
        yield report


@functools.cache
def _warn_once(message: str) -> None:
    log.warning("%s", message)


class Rollouts:
    """Each validation player's mean accuracy."""

    def __init__(self, plan: Plan, registry: Document) -> None:
        validation = plan.config.validation
        self.levels: list[Level] = []
        self.players: Sequence[str] = ()
        if not validation.maps:
            return
        with blaming("validation.maps"):
            recipe = require_support(plan.trainer, SupportsRecipe).recipe(plan.config.out)
        game = game_for(Path(validation.maps[0]), registry, None)
        trained = Document.of(recipe, "trainer")
        choices = plan.choices | Document.of(implied_by(trained), "trainer") | trained
        self.factory = ComponentFactory.of(registry, game, validation.preset, choices)
        reader = self.factory.component("game")
        for path in validation.maps:
            self.levels += playable_levels(reader.read(path), validation.level, reader)[0]
        self.players = validation.players
        # Check all but the difficulty model, whose weights may not have been written yet.
        for name, role in itertools.product(self.players, PLAYING_ROLES):
            self.factory.component(role, player=name)

    def __call__(self) -> Mapping[str, float]:
        agents = [self.factory.agent(name) for name in self.players]
        played = (play_groups([specs_for(agent, level) for level in self.levels], Local()) for agent in agents)
        return {f"accuracy of {own[0].name}": float(np.mean([one.accuracy for one in own])) for own in played}
