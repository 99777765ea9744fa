"""Reading a training config.

A trainer is the plugin that trains one kind of model, and reports its progress at intervals. The registry is the YAML
config that defines the simulated players and the presets, which are named sets of settings.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import field, frozen, has, validators

from ghostplay._config.document import Document, load_document
from ghostplay._config.instances import Instance
from ghostplay._config.offers import load_offer
from ghostplay._config.references import find_or_import
from ghostplay._config.registry import check_version
from ghostplay._config.schema import Settings
from ghostplay._config.structure import paths_in, structure
from ghostplay._roles.trainer import Trainer
from ghostplay._util.errors import GhostplayError, unknown_name_message
from ghostplay._util.files import AnyPath
from ghostplay._util.outputs import Output

FORMAT_VERSION = 1


@frozen(kw_only=True)
class Validation:
    """The levels to play with the latest weights during training, and who plays them.

    Attributes:
        maps: The songs to play. With none, there is no validation.
        level: The id of the level (difficulty) to play in each map; by default, all.
        players: The names of the simulated players.
        preset: A preset for the players.
        settings: Settings for the players' components, such as the motion generator, by component name.
        every: Validate once in this many reports.
    """

    maps: tuple[Path, ...] = ()
    level: str | None = None
    players: tuple[str, ...] = ("expert",)
    preset: str | None = None
    settings: Settings = field(factory=dict)
    every: int = field(default=1, validator=validators.ge(1))


@frozen(kw_only=True)
class TrainingConfig:
    """The keys of a training config.

    Attributes:
        version: The version of the file's format.
        trainer: The trainer's registered name or import path.
        preset: One of the trainer's presets.
        out: The folder for the weights and the log.
        settings: The trainer's settings, which override the preset's.
        validation: The levels to play during training.
    """

    version: int = FORMAT_VERSION
    trainer: str
    preset: str | None = None
    out: Path
    settings: Mapping[str, Any] = field(factory=dict)
    validation: Validation = field(factory=Validation)


@frozen
class TrainingPlan:
    """A checked config, with its trainer."""

    config: TrainingConfig
    trainer: Trainer
    validation_choices: Document  # the validation's `settings`, with their file positions for error messages

    @property
    def output(self) -> Output:
        """The writer of the run's folder.

        It may replace earlier output, since rerunning a config resumes its training. It never replaces a file that the
        validation's or the trainer's settings name as an input.
        """
        inputs = paths_in([self.config.validation, self.trainer if has(type(self.trainer)) else None])
        return Output(self.config.out, "training run", overwrite=True, inputs=inputs)


def read_plan(source: AnyPath | Mapping[str, Any], registry: Document, changes: Document) -> TrainingPlan:
    """Read a config from a file or a dict, and return it with its trainer built.

    The trainer's settings are its defaults, overridden in turn by the preset, the file and `changes`. If a dict gives
    the trainer as an object instead of a name, that object is used as it is.

    Raises:
        GhostplayError: A key, the trainer's name or the preset's name is wrong.
    """
    document = load_document(source) | changes
    check_version(document, FORMAT_VERSION)
    config = structure(document, TrainingConfig)
    validation_choices = document.at("validation").only("settings")
    trainer = document.values["trainer"]
    if isinstance(trainer, Instance):
        return TrainingPlan(config, trainer.unwrap("trainer"), validation_choices)
    try:
        offer = find_or_import("trainer", config.trainer)
    except GhostplayError as error:
        raise document.error_at(("trainer",), str(error)) from None
    settings = document.at("settings")
    if config.preset is not None:
        presets = registry.at("trainers", config.trainer)
        if config.preset not in presets.values:
            raise document.error_at(("preset",), unknown_name_message("preset", config.preset, presets.values))
        settings = presets.at(config.preset) | settings
    return TrainingPlan(config, structure(settings, load_offer("trainer", offer)), validation_choices)
