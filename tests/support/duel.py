"""Builders of sword swings, duels and BVH files for the tests."""

import json
from pathlib import Path

import numpy as np

import ghostplay as gp

PLAYER = gp.Player("tester")


def pointing(tools):
    """Return the quaternions that turn +z to these unit vectors."""
    x, y, z = np.moveaxis(tools, -1, 0)
    quaternions = np.stack([-y, x, 0 * x, 1 + z], axis=-1)
    return quaternions / np.linalg.norm(quaternions, axis=-1, keepdims=True)


def holding(places, tools, hz=60, hands=(gp.Part.RIGHT,)):
    """Build a motion from the hand's position and the sword's direction at each frame."""
    poses = PLAYER.standing().poses.repeat(len(places), axis=0)
    poses[:, hands] = np.hstack([places, pointing(tools)])[:, None]
    return gp.Motion(np.arange(len(poses)) / hz, poses)


def still(seconds, place=(0.3, 0.9, -0.1), tool=(0, -1, 0)):
    """Build a motion that holds the sword still. By default it hangs out of the way."""
    frames = round(seconds * 60) + 2
    return holding(np.full((frames, 3), place, float), np.full((frames, 3), tool, float))


def swing(direction, at_s=1.0, seconds=2.0, hz=60, hand=gp.Part.RIGHT, lasts_s=0.3):
    """Build a swing that starts raised on one side, points straight ahead at `at_s`, and ends on the other side."""
    heading = np.pi / 4 * gp.DIRECTIONS.index(direction)
    progress = ((np.arange(round(seconds * hz) + 2) / hz - at_s) / lasts_s).clip(-0.5, 0.5)
    angles = np.radians(90) * np.sin(np.pi * progress)[:, None]
    travel = np.cos(heading), np.sin(heading), 0
    arms = np.cos(0.8 * angles) * (0, 0, 1) + np.sin(0.8 * angles) * travel
    tools = np.cos(angles) * (0, 0, 1) + np.sin(angles) * travel
    return holding(np.array([0, 1.33, 0.12]) + 0.5 * arms, tools, hz, (hand,))


def write_duel(path="duel.json", **opponent):
    """Write a duel with one opponent, and return its path."""
    Path(path).write_text(json.dumps({"opponents": [{"name": "Foe", **opponent}]}), encoding="utf-8")
    return Path(path)


def bout(motion, seed=0, settings=None, **opponent):
    """Play a motion against an opponent with these settings, and return the result."""
    (level,) = gp.read_levels(write_duel(seconds=max(float(motion.times_s[-1]) - 0.01, 6), **opponent)).levels
    rules = gp.component("simulator", game="duel", settings=settings)
    state = rules.start(level, PLAYER)
    state.dice = np.random.default_rng(seed)
    rules.advance(state, motion)
    return rules.result(state)


def bvh_of(poses, names):
    """Return BVH text with each point as a child of a fixed root, in centimetres and right-handed axes, at 30 Hz."""
    channels = "OFFSET 0 0 0\nCHANNELS 3 Xposition Yposition Zposition"
    joints = "".join(f"JOINT {name}\n{{\n{channels}\n}}\n" for name in names)
    rows = "\n".join(" ".join(f"{value:.3f}" for value in (pose * (-100, 100, 100)).ravel()) for pose in poses)
    motion = f"MOTION\nFrames: {len(poses)}\nFrame Time: 0.03333333\n{rows}\n"
    return f"HIERARCHY\nROOT Room\n{{\nOFFSET 0 0 0\n{joints}}}\n{motion}"
