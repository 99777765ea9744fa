"""The public surface, one promise a line. `python tests/surface.py` writes tests/stored/surface.txt anew.

A line may be added there, and never changed or removed.
"""

import contextlib
import enum
import importlib
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import attrs
import gymnasium
import numpy as np
import typer.main

import ghostplay
from authoring import stream, write_map
from ghostplay._apps.experiments.config import Experiment
from ghostplay._apps.training.config import Config
from ghostplay._cli.main import _subcommand, main
from ghostplay._config.hooks import Hooks
from ghostplay._config.offers import ROLES, load, offers
from ghostplay._config.registry import load_registry
from ghostplay._config.schema import RegistryFile
from ghostplay_web.app import app_for
from music import write_song
from recording import crowd

STORED = Path(__file__).resolve().with_name("stored") / "surface.txt"
MODULES = (
    "ghostplay",
    "ghostplay.learning",
    "ghostplay.reading",
    "ghostplay.swings",
    "ghostplay.testing",
    "ghostplay.thresholds",
    "ghostplay.vectors",
    "ghostplay_gym",
    "ghostplay_pgm.api",
)
# Their keys are data.
OWN_KEYS = "affects", "by_level", "by_player", "labels", "registries", "rejected", "settings", "setup.plugins"


def lines():
    return sorted({*_python(), *_components(), *_commands(), *_routes(), *_json()})


def _parameters(name, function):
    """A line for each, so that adding an optional one changes no other."""
    yield f"python {name}"
    for number, one in enumerate(inspect.signature(getattr(function, "py_func", function)).parameters.values()):
        place = (
            "keyword" if one.kind == one.KEYWORD_ONLY else number if one.kind == one.POSITIONAL_OR_KEYWORD else "any"
        )
        if one.name != "self":
            yield f"python {name}({one.name}: {place}{'' if one.default is one.empty else ', optional'})"


def _python():
    for module in map(importlib.import_module, MODULES):
        for key in module.__all__:
            name, value = f"{module.__name__}.{key}", getattr(module, key)
            yield f"python {name}"
            if isinstance(value, np.dtype):
                yield from (f"python {name}[{field}]" for field in value.names)
            elif isinstance(value, enum.EnumType):
                yield from (f"python {name}.{one.name} = {one.value}" for one in value)
            elif isinstance(value, type):
                yield from _members(name, value)
            elif inspect.isfunction(getattr(value, "py_func", value)):
                yield from _parameters(name, value)
    yield from (f"hook {name}" for name in vars(Hooks) if name.startswith("ghostplay_"))


def _members(name, cls):
    if attrs.has(cls) or issubclass(cls, gymnasium.Env):
        yield from _parameters(name, cls)
    for key, member in vars(cls).items():
        if not key.startswith("_"):
            is_method = inspect.isfunction(getattr(cls, key))
            yield from _parameters(f"{name}.{key}", getattr(cls, key)) if is_method else [f"python {name}.{key}"]
            if getattr(member, "__isabstractmethod__", False):
                yield f"python {name}.{key} is required"


def _settings(prefix, cls):
    for one in attrs.fields(cls) if attrs.has(cls) else ():
        yield f"{prefix}.{one.name}"
        for inner in one.type, *getattr(one.type, "__args__", ()):
            yield from _settings(f"{prefix}.{one.name}", inner) if isinstance(inner, type) else ()


def _components():
    for role in ROLES:
        for offer in offers(role):
            yield (name := f"{role} {offer.name}" + (f" of {offer.game}" if offer.game else ""))
            yield from _settings(name, load(role, offer))
    for name, cls in ("registry", RegistryFile), ("experiment", Experiment), ("training", Config):
        yield from _settings(f"key {name}", cls)
    yield from (f"{kind} {name}" for kind in ("players", "presets") for name in load_registry().at(kind).values)


def _commands():
    for offer in offers("command"):
        command = typer.main.get_command(_subcommand(offer.name))
        for word, one in getattr(command, "commands", {"": command}).items():
            name = f"command {offer.name} {word}".strip()
            yield from (f"{name} {flag}" for option in one.params for flag in (*option.opts, *option.secondary_opts))


def _routes():
    for route in app_for(None, {}, port=0, largest_mb=1).routes:
        yield from (f"route {method} {route.path}" for method in route.methods)


def _fields(prefix, value):
    if isinstance(value, list):
        for item in value:
            yield from _fields(f"{prefix}[]", item)
    elif isinstance(value, dict) and not prefix.endswith(OWN_KEYS):
        for key, item in value.items():
            yield f"{prefix}.{key}"
            yield from _fields(f"{prefix}.{key}", item)


def _json():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, end in ("one", 12), ("two", 13):
            write_map(Path("maps", name), stream(0.5, end))
        write_song(Path("song.wav"))
        Path("study.yaml").write_text(
            "{maps: [maps], players: [elite], sweep: {selector: [first, softmax]}}", encoding="utf-8"
        )
        first, second = (ghostplay.read_levels(Path("maps", name)).hash for name in ("one", "two"))
        Path("scores.csv").write_text(f"player,map_hash,accuracy\na,{first},0.9\na,{second},0.6", encoding="utf-8")
        Path("gru.yaml").write_text(
            "{trainer: gru, out: gru, settings: {maps: maps, game: beatsaber, steps: 1}}", encoding="utf-8"
        )
        crowd(Path("crowd"), Path("maps", "one"))
        Path("script.yaml").write_text("{map: maps/one, from_s: 3, seconds: 1, samples: 1}", encoding="utf-8")
        for line in (
            "inspect maps/one absent",
            "playtest maps/one --player elite --runs 2 --out report",
            "compare report maps/two --player elite --runs 2",
            "score report/replays/Standard-Expert-elite.bsor",
            "benchmark crowd --workers 1",
            "clone report/replays --name copy",
            "generate song.wav --game beams --difficulty Easy --rounds 0 --workers 1",
            "run study.yaml --workers 1",
            "run study.yaml --dry-run",
            "dataset synth maps --out plays --people 1 --workers 1",
            "dataset info plays",
            "train gru.yaml",
            "predict fit scores.csv --out model --maps maps --predictor simulation --workers 1",
            "predict maps model maps --player a --workers 1",
            "direct script.yaml",
            "check core",
            "plugins",
        ):
            with contextlib.redirect_stdout(io.StringIO()) as out:
                main([*line.split(), "--json"])
            name = re.match(r"(dataset |predict )?\w+", line)[0]
            for one in out.getvalue().splitlines():
                yield from _fields(f"json {name} ", json.loads(one))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty, contextlib.chdir(empty):
        found = lines()
    STORED.write_text("".join(f"{line}\n" for line in found), encoding="utf-8")
