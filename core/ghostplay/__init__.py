"""Playtest VR game levels with simulated players. The names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from ghostplay._config.api import component, example, list_plugins, read_levels
from ghostplay._config.discovery import plugin_manager
from ghostplay._config.hooks import Offer, hookimpl
from ghostplay._gestures.recogniser import GestureEvent, GestureRecogniser
from ghostplay._kit.charted import ChartedGame, ChartedRules
from ghostplay._kit.drawing import turned
from ghostplay._play.workers import Ray
from ghostplay._playtest.api import play, playtest, playtest_many
from ghostplay._playtest.report.folder import save
from ghostplay._playtest.results import Fix, Playtest
from ghostplay._roles.capability import require_support
from ghostplay._roles.checks import SupportsReview, SupportsSuspects, SupportsSuspectsAmong
from ghostplay._roles.compiled_play import GeneratorKernels, SimulatorKernels
from ghostplay._roles.composing import SupportsCompose, SupportsFlow, SupportsRandomChord, SupportsRewrite
from ghostplay._roles.designer import Designer, SupportsTakeAfter
from ghostplay._roles.difficulty import DifficultyModel
from ghostplay._roles.downloading import SupportsDownload
from ghostplay._roles.drawing import SupportsReadSong, SupportsScene
from ghostplay._roles.editing import SupportsEdits, SupportsExcerpt, SupportsOpenFiles
from ghostplay._roles.game import Game
from ghostplay._roles.generator import Generator, SupportsImitate, Turn
from ghostplay._roles.metric import Metric, PairedMetric, PlayPairs
from ghostplay._roles.narrating import SupportsNarrator
from ghostplay._roles.narration.narrator import Narrator
from ghostplay._roles.overview import SupportsBusySpans, SupportsOverview
from ghostplay._roles.playlists import SupportsEncodePlaylist
from ghostplay._roles.predictor import Predictor
from ghostplay._roles.rating import SupportsFigures, SupportsRate
from ghostplay._roles.replays import SupportsEncodeReplay, SupportsReadMotion, SupportsReadReplay
from ghostplay._roles.selector import Candidates, Selector
from ghostplay._roles.simulator import Simulator, State
from ghostplay._roles.tracker import Follower, SupportsFollower, Tracker
from ghostplay._roles.trainer import SupportsRecipe, Trainer, TrainingReport
from ghostplay._roles.writing import SupportsArchive, SupportsFinishMap, SupportsWrite
from ghostplay._types.action import DIRECTIONS, Action
from ghostplay._types.demand import DEMAND, Sensitivity
from ghostplay._types.editing import Edit, MapFiles
from ghostplay._types.finding import Finding, Place, Severity, Suspect
from ghostplay._types.flow import Flow
from ghostplay._types.level import Chord, Level, LevelSet
from ghostplay._types.motion import Body, Motion, Part, Plans, axes_of, poses_along
from ghostplay._types.observation import (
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
from ghostplay._types.player import Player
from ghostplay._types.result import TARGET, Incident, Judgement, Outcomes, Phase, Provenance, Replay, Result
from ghostplay._types.runs import LevelResults, PlayerResults, Run
from ghostplay._types.scene import SHAPE, Actor, Form, Scene
from ghostplay._types.scores import Learned, Scores
from ghostplay._types.setup import Setup
from ghostplay._types.skill import Skill
from ghostplay._types.song import Repeat, Section, Song
from ghostplay._types.stature import Stature
from ghostplay._types.training_data import TrainingData
from ghostplay._util.arrays import Floats, Row, Table
from ghostplay._util.columns import Columns
from ghostplay._util.compiling import compiled
from ghostplay._util.errors import ConfigError, FileError, GhostplayError, NotSupportedError, PluginError
from ghostplay._util.files import decode_text, write_atomically
from ghostplay._util.outputs import Output, OutputFile, check_empty, write_folder
from ghostplay._util.settings import within
from ghostplay._util.weights import load_network, load_weights, save_weights

# Each of these is imported when it is first used, as a playtest needs none.
_LATE = {
    "_benchmark.api": ("benchmark",),
    "_benchmark.results": ("BenchmarkResults",),
    "_cloning.api": ("Clone", "clone"),
    "_datasets.api": ("build_dataset", "synth_dataset"),
    "_datasets.reading": ("Dataset", "Play"),
    "_generation.api": ("designs", "generate"),
    "_generation.redoing": ("redo",),
    "_experiments.api": ("ExperimentResults", "check_experiment", "run_experiment"),
    "_gestures.api": ("Gestures", "gestures"),
    "_prediction.api": ("Predictions", "fit_scores", "predict_scores"),
    "_prediction.model": ("ScoreModel",),
    "_kit.schemas": ("json_schema",),
    "_training.api": ("TrainingResults", "train"),
    "_training.surveyor": ("Survey", "Surveyor"),
    "_kit.new": ("new_plugin",),
    "_playtest.comparison": ("Comparison", "compare"),
    "_playtest.mending.api": ("mend",),
    "_playtest.report.play_page": ("page_of",),
    "_playtest.scoring": ("Rescoring", "score"),
    "_playtest.watching": ("watch",),
}

if TYPE_CHECKING:
    from ghostplay._benchmark.api import benchmark
    from ghostplay._benchmark.results import BenchmarkResults
    from ghostplay._cloning.api import Clone, clone
    from ghostplay._datasets.api import build_dataset, synth_dataset
    from ghostplay._datasets.reading import Dataset, Play
    from ghostplay._experiments.api import ExperimentResults, check_experiment, run_experiment
    from ghostplay._generation.api import designs, generate
    from ghostplay._generation.redoing import redo
    from ghostplay._gestures.api import Gestures, gestures
    from ghostplay._kit.new import new_plugin
    from ghostplay._kit.schemas import json_schema
    from ghostplay._playtest.comparison import Comparison, compare
    from ghostplay._playtest.mending.api import mend
    from ghostplay._playtest.report.play_page import page_of
    from ghostplay._playtest.scoring import Rescoring, score
    from ghostplay._playtest.watching import watch
    from ghostplay._prediction.api import Predictions, fit_scores, predict_scores
    from ghostplay._prediction.model import ScoreModel
    from ghostplay._training.api import TrainingResults, train
    from ghostplay._training.surveyor import Survey, Surveyor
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
    "Candidates",
    "ChartedGame",
    "ChartedRules",
    "Chord",
    "Clone",
    "Columns",
    "Comparison",
    "ConfigError",
    "Dataset",
    "Designer",
    "DifficultyModel",
    "Edit",
    "ExperimentResults",
    "FileError",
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
    "NotSupportedError",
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
    "PluginError",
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
    "SupportsArchive",
    "SupportsBusySpans",
    "SupportsCompose",
    "SupportsDownload",
    "SupportsEdits",
    "SupportsEncodePlaylist",
    "SupportsEncodeReplay",
    "SupportsExcerpt",
    "SupportsFigures",
    "SupportsFinishMap",
    "SupportsFlow",
    "SupportsFollower",
    "SupportsImitate",
    "SupportsNarrator",
    "SupportsOpenFiles",
    "SupportsOverview",
    "SupportsRandomChord",
    "SupportsRate",
    "SupportsReadMotion",
    "SupportsReadReplay",
    "SupportsReadSong",
    "SupportsRecipe",
    "SupportsReview",
    "SupportsRewrite",
    "SupportsScene",
    "SupportsSuspects",
    "SupportsSuspectsAmong",
    "SupportsTakeAfter",
    "SupportsWrite",
    "Survey",
    "Surveyor",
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
    "require_support",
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
