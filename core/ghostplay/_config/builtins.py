"""What the core itself offers, through the same hooks as anyone else."""

import numpy as np
from attrs import frozen

from ghostplay._config.hooks import Offer, hookimpl
from ghostplay._roles.tracker import Tracker
from ghostplay._types.motion import Motion
from ghostplay._types.player import Player


@frozen
class Kinematic(Tracker):
    """A body that does exactly what was intended."""

    def track(self, motion: Motion, player: Player, rng: np.random.Generator) -> Motion:
        return motion


@hookimpl
def ghostplay_trackers() -> list[Offer]:
    return [Offer("kinematic", f"{__name__}:Kinematic", "Leaves the motion as it is")]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    target = "ghostplay._gestures.training.trainer:GestureTrainer"
    return [Offer("gestures", target, "Learns to tell a swing's direction as it begins", extra="ghostplay[torch]")]


@hookimpl
def ghostplay_metrics() -> list[Offer]:
    metrics = (
        ("failure-agreement", "failure_agreement:FailureAgreement", "Cohen's kappa on which targets fail; 0 is chance"),
        ("score-error", "score_error:ScoreError", "Mean absolute error in a person's fraction of the points"),
        ("motion-distance", "motion_distance:MotionDistance", "Energy distance from people's motion; 0 is the same"),
        ("classifier-auc", "classifier:ClassifierAuc", "How well a classifier spots simulated motion; 0.5 is chance"),
        ("impossible-motion", "impossible_motion:ImpossibleMotion", "Fraction of the seconds beyond a body's limits"),
    )
    return [Offer(name, f"ghostplay._benchmark.metrics.{target}", summary) for name, target, summary in metrics]


@hookimpl
def ghostplay_commands() -> list[Offer]:
    summaries = {
        "demo": "Playtest the example map that comes with a game.",
        "playtest": "Play levels with simulated players: who passes, where they stumble and why.",
        "compare": "Show what an edit made easier or harder.",
        "watch": "Playtest a map again each time that it is saved.",
        "mend": "Find the smallest edit that removes each finding, and write a mended copy.",
        "generate": "Make a map from a song, playtested and mended before you see it.",
        "redo": "Write one stretch of your map anew, in a copy that keeps the rest.",
        "inspect": "List the levels in a map.",
        "score": "Score a replay from its motion alone, beside the game's record.",
        "gestures": "List the swings in a replay, each with its hand and direction, from the motion alone.",
        "predict": "Predict a player's accuracy on new maps, and make a playlist.",
        "run": "Run an experiment from a YAML file.",
        "benchmark": "Measure how human a generator is, against people's replays of the same notes.",
        "clone": "Save a player who plays like the person in some replays.",
        "dataset": "Make datasets of plays to train on, from replays or simulated people.",
        "train": "Train a component from a YAML config.",
        "plugins": "List the games, components, players and presets at hand.",
        "new": "Write a small plugin that works at once, with its tests.",
        "schema": "Print the JSON Schema of a config, with which an editor completes it.",
        "check": "Check that a plugin's components do as their roles say.",
    }
    extras = {"run": "ghostplay[experiments]"}
    return [
        Offer(name, f"ghostplay._cli.{name}:{name}", text, extra=extras.get(name)) for name, text in summaries.items()
    ]
