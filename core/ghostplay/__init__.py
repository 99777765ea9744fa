"""Playtest VR game levels with simulated players. The names listed here are the whole public API."""

from ghostplay._compiled import compiled
from ghostplay._errors import GhostplayError
from ghostplay._files import decode_text, write_atomically
from ghostplay._model.finding import Finding, Severity, Suspect
from ghostplay._model.level import Level, LevelSet
from ghostplay._model.motion import Body, Motion, Part, Plans
from ghostplay._model.observation import HAZARD, STRIKE, Goals, Observation, Stream
from ghostplay._model.player import Player
from ghostplay._model.result import TARGET, Incident, Judgement, Outcomes, Replay, Result
from ghostplay._model.scene import SHAPE, Form, Scene
from ghostplay._playtest.api import playtest, read_levels
from ghostplay._playtest.results import LevelResults, PlayerResults, Playtest, Run
from ghostplay._plugins.discovery import plugin_manager
from ghostplay._plugins.hooks import Offer, hookimpl
from ghostplay._report.folder import save
from ghostplay._roles import Game, Generator, Predictor, Scores, Selector, Simulator, State, Tracker, Turn
from ghostplay._scoring import Rescoring, score

__all__ = [
    "HAZARD",
    "SHAPE",
    "STRIKE",
    "TARGET",
    "Body",
    "Finding",
    "Form",
    "Game",
    "Generator",
    "GhostplayError",
    "Goals",
    "Incident",
    "Judgement",
    "Level",
    "LevelResults",
    "LevelSet",
    "Motion",
    "Observation",
    "Offer",
    "Outcomes",
    "Part",
    "Plans",
    "Player",
    "PlayerResults",
    "Playtest",
    "Predictor",
    "Replay",
    "Rescoring",
    "Result",
    "Run",
    "Scene",
    "Scores",
    "Selector",
    "Severity",
    "Simulator",
    "State",
    "Stream",
    "Suspect",
    "Tracker",
    "Turn",
    "compiled",
    "decode_text",
    "hookimpl",
    "playtest",
    "plugin_manager",
    "read_levels",
    "save",
    "score",
    "write_atomically",
]
