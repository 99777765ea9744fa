"""Playtest VR game levels with simulated players. The names listed here are the whole public API."""

from ghostplay._compiled import compiled
from ghostplay._dataset.reading import Dataset, Play
from ghostplay._design.api import designs, generate
from ghostplay._design.designer import Designer
from ghostplay._errors import GhostplayError
from ghostplay._files import decode_text, write_atomically, write_folder
from ghostplay._model.arrays import Floats, Row, Table
from ghostplay._model.demand import DEMAND
from ghostplay._model.finding import Finding, Severity, Suspect
from ghostplay._model.level import Chord, Level, LevelSet
from ghostplay._model.motion import Body, Motion, Part, Plans, axes_of
from ghostplay._model.observation import HAZARD, STRIKE, Goals, Observation, Stream
from ghostplay._model.player import Player
from ghostplay._model.result import TARGET, Incident, Judgement, Outcomes, Provenance, Replay, Result
from ghostplay._model.scene import SHAPE, Form, Scene
from ghostplay._model.scores import Learned, Scores
from ghostplay._model.song import Song
from ghostplay._model.stature import Stature
from ghostplay._playtest.api import example, playtest, read_levels
from ghostplay._playtest.results import LevelResults, PlayerResults, Playtest, Run
from ghostplay._plugins.discovery import plugin_manager
from ghostplay._plugins.hooks import Offer, hookimpl
from ghostplay._report.folder import save
from ghostplay._roles import Game, Generator, Predictor, Selector, Simulator, State, Tracker, Turn
from ghostplay._scoring import Rescoring, score
from ghostplay._settings import within
from ghostplay._training.trainer import Trainer, TrainingReport
from ghostplay._weights import load_weights, save_weights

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
