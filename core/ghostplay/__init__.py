"""Playtest VR game levels with simulated players. The names listed here are the whole public API."""

from ghostplay._apps.datasets.reading import Dataset, Play
from ghostplay._apps.design.api import designs, generate
from ghostplay._base.arrays import Floats, Row, Table
from ghostplay._base.compiling import compiled
from ghostplay._base.errors import GhostplayError
from ghostplay._base.files import decode_text, write_atomically, write_folder
from ghostplay._base.settings import within
from ghostplay._base.weights import load_weights, save_weights
from ghostplay._config.discovery import plugin_manager
from ghostplay._config.hooks import Offer, hookimpl
from ghostplay._model.demand.table import DEMAND
from ghostplay._model.designer import Designer
from ghostplay._model.finding import Finding, Severity, Suspect
from ghostplay._model.level import Chord, Level, LevelSet
from ghostplay._model.motion import Body, Motion, Part, Plans, axes_of
from ghostplay._model.observation import HAZARD, STRIKE, Goals, Observation, Stream
from ghostplay._model.player import Player
from ghostplay._model.playtest import LevelResults, PlayerResults, Playtest, Run
from ghostplay._model.result import TARGET, Incident, Judgement, Outcomes, Provenance, Replay, Result
from ghostplay._model.roles import Game, Generator, Predictor, Selector, Simulator, State, Tracker, Turn
from ghostplay._model.scene import SHAPE, Form, Scene
from ghostplay._model.scores import Learned, Scores
from ghostplay._model.song import Song
from ghostplay._model.stature import Stature
from ghostplay._model.trainer import Trainer, TrainingReport
from ghostplay._playtest.api import example, playtest, read_levels
from ghostplay._playtest.report.folder import save
from ghostplay._playtest.scoring import Rescoring, score

__all__ = [
    "DEMAND",
    "HAZARD",
    "SHAPE",
    "STRIKE",
    "TARGET",
    "Body",
    "Chord",
    "Dataset",
    "Designer",
    "Finding",
    "Floats",
    "Form",
    "Game",
    "Generator",
    "GhostplayError",
    "Goals",
    "Incident",
    "Judgement",
    "Learned",
    "Level",
    "LevelResults",
    "LevelSet",
    "Motion",
    "Observation",
    "Offer",
    "Outcomes",
    "Part",
    "Plans",
    "Play",
    "Player",
    "PlayerResults",
    "Playtest",
    "Predictor",
    "Provenance",
    "Replay",
    "Rescoring",
    "Result",
    "Row",
    "Run",
    "Scene",
    "Scores",
    "Selector",
    "Severity",
    "Simulator",
    "Song",
    "State",
    "Stature",
    "Stream",
    "Suspect",
    "Table",
    "Tracker",
    "Trainer",
    "TrainingReport",
    "Turn",
    "axes_of",
    "compiled",
    "decode_text",
    "designs",
    "example",
    "generate",
    "hookimpl",
    "load_weights",
    "playtest",
    "plugin_manager",
    "read_levels",
    "save",
    "save_weights",
    "score",
    "within",
    "write_atomically",
    "write_folder",
]
