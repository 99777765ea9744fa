"""Saves and loads the animation model, which generates motion, and the parser of text instructions.

The parser is a frozen text encoder followed by an aggregator: a small trained network that predicts an instruction's
facts, such as hand=left. Each file is safetensors with metadata.

The animation model's metadata has "design" (its hyperparameters), "cast" (the layout of its input vectors) and
"code_size" (the length of a parsed instruction's vector). The parser's has "stack" (the aggregator's size), "outputs"
(its output width), "facts" (each fact's values), "extra_words" (training words beyond the game's own vocabulary),
"encoder" (the text encoder's name) and "probe" (its fingerprint: its embedding of a fixed text).
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import cattrs
import numpy as np
import torch
from attrs import asdict

from ghostplay import ConfigError, FileError, NotSupportedError, TrainingData, load_weights, save_weights
from ghostplay.learning import arrays_of, device_named
from ghostplay.reading import cache_until_changed
from ghostplay_pgm.animation.model import AnimationModel
from ghostplay_pgm.config import AnimationConfig, TransformerConfig
from ghostplay_pgm.language.aggregator import Aggregator
from ghostplay_pgm.language.parser import InstructionParser, count_classes
from ghostplay_pgm.layout import StateLayout

SHIPPED_DIR = Path(__file__).with_name("shipped")  # pretrained weights, in a folder for each game
ANIMATION_FILE = "animation.safetensors"
PARSER_FILE = "words.safetensors"

_ANIMATION_KIND = "an animation model"
_PARSER_KIND = "a text aggregator"


def save_module(path: Path, module: torch.nn.Module, kind: str, **metadata: Any) -> None:
    """Save a module's weights in half precision. `kind` labels the file, and is checked when it is opened."""
    arrays = {name: array.astype(np.float16) for name, array in arrays_of(module.state_dict()).items()}
    save_weights(path, arrays, kind, **metadata)


@contextmanager
def open_weights(path: Path, kind: str) -> Iterator[tuple[dict[str, torch.Tensor], dict[str, Any]]]:
    """Yield a file's state dict and metadata, and report any failure to build a module from them as a FileError."""
    arrays, metadata = load_weights(path, kind)
    try:
        if not all(np.isfinite(array).all() for array in arrays.values()):
            raise ValueError("a weight is not finite")
        yield {name: torch.tensor(array).float() for name, array in arrays.items()}, metadata
    except (cattrs.BaseValidationError, AttributeError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise FileError(f"{path}: is damaged and cannot be loaded as {kind}; train it again") from error


def find_shipped_weights(game_name: str, setting_name: str) -> Path:
    """Return the folder of a game's pretrained weights.

    Raises:
        NotSupportedError: There are none. The message tells the user to set `setting_name` instead.
    """
    if not (game_name and (SHIPPED_DIR / game_name).is_dir()):
        raise NotSupportedError(
            f"there is no pretrained model for {game_name or 'this game'}; "
            f"train one, and give its folder as {setting_name}"
        )
    return SHIPPED_DIR / game_name


def save_model(folder: Path, model: AnimationModel, training_data: TrainingData) -> None:
    """Save an animation model, with a record of the maps that it was trained on."""
    metadata = {"design": asdict(model.config), "cast": asdict(model.layout), "code_size": model.code_size}
    save_module(folder / ANIMATION_FILE, model, _ANIMATION_KIND, **metadata, **training_data.facts())


def load_model_for_game(folder: Path, game_name: str, device: str = "cpu") -> AnimationModel:
    """Load a folder's animation model, or raise ConfigError if it was trained for another game."""
    model = load_model(folder, device)
    if model.layout.game != game_name:
        raise ConfigError(f"{folder}: holds a model of {model.layout.game}, not of {game_name}")
    return model


def load_model(folder: Path, device: str = "cpu") -> AnimationModel:
    """Load a folder's animation model in evaluation mode. It is cached until its file changes."""
    return _load_model_file(folder / ANIMATION_FILE, device)


@cache_until_changed(max_size=4)
def _load_model_file(path: Path, device: str) -> AnimationModel:
    """Build an animation model from a file's metadata and weights, and move it to the device."""
    with open_weights(path, _ANIMATION_KIND) as (state_dict, metadata):
        config = cattrs.structure(metadata["design"], AnimationConfig)
        layout = cattrs.structure(metadata["cast"], StateLayout)
        model = AnimationModel(config, layout, int(metadata["code_size"]))
        model.load_state_dict(state_dict)
    return model.to(device_named(device)).eval()


def save_parser(folder: Path, parser: InstructionParser) -> None:
    """Save a parser's trained aggregator. Of its frozen text encoder, only the name and a fingerprint are saved."""
    aggregator = parser.aggregator
    metadata: dict[str, Any] = {
        "stack": asdict(aggregator.config),
        "outputs": aggregator.output_size,
        "facts": parser.fact_values,
    }
    if parser.extra_words:
        metadata["extra_words"] = parser.extra_words
    metadata["encoder"] = parser.encoder_name
    metadata["probe"] = [round(value, 3) for value in parser.encoder_fingerprint.tolist()]
    save_module(folder / PARSER_FILE, aggregator, _PARSER_KIND, **metadata)


def load_parser(folder: Path) -> InstructionParser:
    """Load a folder's instruction parser. Its text encoder is not loaded until it is needed.

    The stored "facts" are None for an aggregator that was trained end to end with the animation model, and so
    classifies nothing. A missing or damaged file raises FileError.
    """
    with open_weights(folder / PARSER_FILE, _PARSER_KIND) as (state_dict, metadata):
        fingerprint = torch.tensor(metadata["probe"], dtype=torch.float32).flatten()
        config = cattrs.structure(metadata["stack"], TransformerConfig)
        aggregator = Aggregator(config, len(fingerprint), int(metadata["outputs"]))
        aggregator.load_state_dict(state_dict)
        fact_values = metadata["facts"]
        if fact_values:
            fact_values = {str(name): tuple(map(str, values)) for name, values in fact_values.items()}
            if sum(count_classes(fact_values)) != aggregator.output_size:
                raise ValueError("its facts do not match its outputs")
        return InstructionParser(
            aggregator=aggregator,
            encoder_name=str(metadata["encoder"]),
            encoder_fingerprint=fingerprint,
            fact_values=fact_values,
            extra_words={str(kind): str(words) for kind, words in metadata.get("extra_words", {}).items()},
        )
