"""Playtest VR game levels with simulated players. The names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from ghostplay._base.arrays import Floats, Row, Table
from ghostplay._base.columns import Columns
from ghostplay._base.compiling import compiled
from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import decode_text, write_atomically
from ghostplay._base.outputs import Output, OutputFile, check_empty, write_folder
from ghostplay._base.settings import within
from ghostplay._base.weights import load_network, load_weights, save_weights
from ghostplay._config.api import component, example, list_plugins, read_levels
from ghostplay._config.discovery import plugin_manager
from ghostplay._config.hooks import Offer, hookimpl
from ghostplay._model.captions.action import Action
from ghostplay._model.captions.narrator import Narrator
from ghostplay._model.charted import ChartedGame, ChartedRules
from ghostplay._model.demand.table import DEMAND, Sensitivity
from ghostplay._model.designer import Designer
from ghostplay._model.drawing import turned
from ghostplay._model.editing import Edit, MapFiles
from ghostplay._model.finding import Finding, Place, Severity, Suspect
from ghostplay._model.flow import Flow
from ghostplay._model.gestures.network import DIRECTIONS
from ghostplay._model.gestures.recogniser import GestureEvent, GestureRecogniser
from ghostplay._model.kernels import GeneratorKernels, SimulatorKernels
from ghostplay._model.level import Chord, Level, LevelSet
from ghostplay._model.metric import Metric, PairedMetric, PlayPairs
from ghostplay._model.motion import Body, Motion, Part, Plans, axes_of, poses_along
from ghostplay._model.observation import (
    BLOCK,
    FACING,
    HAZARD,
    OPENING,
    PATH,
    POSE,
    STRIKE,
    TOUCH,
    Goals,
    Observation,
    Stream,
)
from ghostplay._model.player import Player
from ghostplay._model.playtest import Fix, LevelResults, PlayerResults, Playtest, Run
from ghostplay._model.result import TARGET, Incident, Judgement, Outcomes, Phase, Provenance, Replay, Result
from ghostplay._model.roles import Follower, Game, Generator, Predictor, Selector, Simulator, State, Tracker, Turn
from ghostplay._model.scene import SHAPE, Actor, Form, Scene
from ghostplay._model.scores import Learned, Scores
from ghostplay._model.setup import Setup
from ghostplay._model.skill import Skill
from ghostplay._model.song import Repeat, Section, Song
from ghostplay._model.stature import Stature
from ghostplay._model.trainer import Trainer, TrainingReport
from ghostplay._model.training_data import TrainingData
from ghostplay._playtest.api import play, playtest, playtest_many
from ghostplay._playtest.report.folder import save
from ghostplay._running.workers import Ray

# Each of these is imported when it is first used, as a playtest needs none.
_LATE = {
    "_apps.benchmark.api": ("benchmark",),
    "_apps.benchmark.results": ("BenchmarkResults",),
    "_apps.cloning.api": ("Clone", "clone"),
    "_apps.datasets.api": ("build_dataset", "synth_dataset"),
    "_apps.datasets.reading": ("Dataset", "Play"),
    "_apps.design.api": ("designs", "generate"),
    "_apps.design.redoing": ("redo",),
    "_apps.experiments.api": ("ExperimentResults", "check_experiment", "run_experiment"),
    "_apps.gestures": ("Gestures", "gestures"),
    "_apps.prediction.api": ("Predictions", "fit_scores", "predict_scores"),
    "_apps.prediction.model": ("ScoreModel",),
    "_apps.schemas": ("json_schema",),
    "_apps.training.api": ("TrainingResults", "train"),
    "_kit.new": ("new_plugin",),
    "_playtest.comparison": ("Comparison", "compare"),
    "_playtest.mending.api": ("mend",),
    "_playtest.report.play_page": ("page_of",),
    "_playtest.scoring": ("Rescoring", "score"),
    "_playtest.watching": ("watch",),
}

if TYPE_CHECKING:
    from ghostplay._apps.benchmark.api import benchmark
    from ghostplay._apps.benchmark.results import BenchmarkResults
    from ghostplay._apps.cloning.api import Clone, clone
    from ghostplay._apps.datasets.api import build_dataset, synth_dataset
    from ghostplay._apps.datasets.reading import Dataset, Play
    from ghostplay._apps.design.api import designs, generate
    from ghostplay._apps.design.redoing import redo
    from ghostplay._apps.experiments.api import ExperimentResults, check_experiment, run_experiment
    from ghostplay._apps.gestures import Gestures, gestures
    from ghostplay._apps.prediction.api import Predictions, fit_scores, predict_scores
    from ghostplay._apps.prediction.model import ScoreModel
    from ghostplay._apps.schemas import json_schema
    from ghostplay._apps.training.api import TrainingResults, train
    from ghostplay._kit.new import new_plugin
    from ghostplay._playtest.comparison import Comparison, compare
    from ghostplay._playtest.mending.api import mend
    from ghostplay._playtest.report.play_page import page_of
    from ghostplay._playtest.scoring import Rescoring, score
    from ghostplay._playtest.watching import watch
else:

    def __getattr__(name: str) -> object:
        for module, names in _LATE.items():
            if name in names:
                return getattr(import_module(f"ghostplay.{module}"), name)
        raise AttributeError(f"module 'ghostplay' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "BLOCK",
    "DEMAND",
    "DIRECTIONS",
    "FACING",
    "HAZARD",
    "OPENING",
    "PATH",
    "POSE",
    "SHAPE",
    "STRIKE",
    "TARGET",
    "TOUCH",
    "Action",
    "Actor",
    "BenchmarkResults",
    "Body",
    "ChartedGame",
    "ChartedRules",
    "Chord",
    "Clone",
    "Columns",
    "Comparison",
    "Dataset",
    "Designer",
    "Edit",
    "ExperimentResults",
    "Finding",
    "Fix",
    "Floats",
    "Flow",
    "Follower",
    "Form",
    "Game",
    "Generator",
    "GeneratorKernels",
    "GestureEvent",
    "GestureRecogniser",
    "Gestures",
    "GhostplayError",
    "Goals",
    "Incident",
    "Judgement",
    "Learned",
    "Level",
    "LevelResults",
    "LevelSet",
    "MapFiles",
    "Metric",
    "Motion",
    "Narrator",
    "Observation",
    "Offer",
    "Outcomes",
    "Output",
    "OutputFile",
    "PairedMetric",
    "Part",
    "Phase",
    "Place",
    "Plans",
    "Play",
    "PlayPairs",
    "Player",
    "PlayerResults",
    "Playtest",
    "Predictions",
    "Predictor",
    "Provenance",
    "Ray",
    "Repeat",
    "Replay",
    "Rescoring",
    "Result",
    "Row",
    "Run",
    "Scene",
    "ScoreModel",
    "Scores",
    "Section",
    "Selector",
    "Sensitivity",
    "Setup",
    "Severity",
    "Simulator",
    "SimulatorKernels",
    "Skill",
    "Song",
    "State",
    "Stature",
    "Stream",
    "Suspect",
    "Table",
    "Tracker",
    "Trainer",
    "TrainingData",
    "TrainingReport",
    "TrainingResults",
    "Turn",
    "axes_of",
    "benchmark",
    "build_dataset",
    "check_empty",
    "check_experiment",
    "clone",
    "compare",
    "compiled",
    "component",
    "decode_text",
    "designs",
    "example",
    "fit_scores",
    "generate",
    "gestures",
    "hookimpl",
    "json_schema",
    "list_plugins",
    "load_network",
    "load_weights",
    "mend",
    "new_plugin",
    "page_of",
    "play",
    "playtest",
    "playtest_many",
    "plugin_manager",
    "poses_along",
    "predict_scores",
    "read_levels",
    "redo",
    "run_experiment",
    "save",
    "save_weights",
    "score",
    "synth_dataset",
    "train",
    "turned",
    "watch",
    "within",
    "write_atomically",
    "write_folder",
]
