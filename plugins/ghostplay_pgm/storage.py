"""A model's files. docs/formats.md describes them."""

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
from ghostplay_pgm.animation.network import Network
from ghostplay_pgm.cast import Cast
from ghostplay_pgm.design import AnimationConfig, TransformerConfig
from ghostplay_pgm.language.aggregator import Aggregator
from ghostplay_pgm.language.reader import Reader

SHIPPED = Path(__file__).with_name("shipped")  # a folder for each game
ANIMATION_NAME, WORDS_NAME = "animation.safetensors", "words.safetensors"

_ANIMATION, _WORDS = "an animation model", "a text aggregator"


def save_module(path: Path, module: torch.nn.Module, kind: str, **facts: Any) -> None:
    """In half precision, which halves the file."""
    save_weights(
        path, {name: one.astype(np.float16) for name, one in arrays_of(module.state_dict()).items()}, kind, **facts
    )


@contextmanager
def reading(path: Path, kind: str) -> Iterator[tuple[dict[str, torch.Tensor], dict[str, Any]]]:
    """A file's tensors and facts. Any fault in making a module of them is the file's."""
    arrays, facts = load_weights(path, kind)
    try:
        if not all(np.isfinite(array).all() for array in arrays.values()):
            raise ValueError("a weight is not finite")
        yield {name: torch.tensor(array).float() for name, array in arrays.items()}, facts
    except (cattrs.BaseValidationError, AttributeError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise FileError(f"{path}: is damaged: it does not hold {kind} whole; train it again") from error


def save_network(folder: Path, network: Network, training_data: TrainingData) -> None:
    facts = {"design": asdict(network.design), "cast": asdict(network.cast), "code_size": network.code_size}
    save_module(folder / ANIMATION_NAME, network, _ANIMATION, **facts, **training_data.facts())


def shipped(game: str, key: str) -> Path:
    """`key` is where the user would name a folder of their own."""
    if not (game and (SHIPPED / game).is_dir()):
        raise NotSupportedError(
            f"no model of {game or 'this game'} is shipped: train one, and name its folder as {key}"
        )
    return SHIPPED / game


def network_for(folder: Path, game: str, device: str = "cpu") -> Network:
    if (network := load_network(folder, device)).cast.game != game:
        raise ConfigError(f"{folder}: holds a model of {network.cast.game}, not of {game}")
    return network


def load_network(folder: Path, device: str = "cpu") -> Network:
    return _network(folder / ANIMATION_NAME, device)


@cache_until_changed(max_size=4)
def _network(path: Path, device: str) -> Network:
    with reading(path, _ANIMATION) as (tensors, facts):
        design, cast = cattrs.structure(facts["design"], AnimationConfig), cattrs.structure(facts["cast"], Cast)
        network = Network(design, cast, int(facts["code_size"]))
        network.load_state_dict(tensors)
    return network.to(device_named(device)).eval()


def save_reader(folder: Path, reader: Reader) -> None:
    aggregator = reader.aggregator
    facts: dict[str, Any] = {"stack": asdict(aggregator.stack), "outputs": aggregator.outputs, "facts": reader.facts}
    probe = [round(number, 3) for number in reader.probe.tolist()]
    if reader.extra_words:
        facts["extra_words"] = reader.extra_words
    save_module(folder / WORDS_NAME, aggregator, _WORDS, **facts, encoder=reader.encoder, probe=probe)


def load_reader(folder: Path) -> Reader:
    with reading(folder / WORDS_NAME, _WORDS) as (tensors, facts):
        probe = torch.tensor(facts["probe"], dtype=torch.float32).flatten()
        aggregator = Aggregator(cattrs.structure(facts["stack"], TransformerConfig), len(probe), int(facts["outputs"]))
        aggregator.load_state_dict(tensors)
        named = facts["facts"] and {str(name): (*map(str, values),) for name, values in facts["facts"].items()}
        if named and sum(1 + len(values) for values in named.values()) != aggregator.outputs:
            raise ValueError("its facts are not its outputs")
        extra_words = {str(kind): str(words) for kind, words in facts.get("extra_words", {}).items()}
        encoder = str(facts["encoder"])
        return Reader(aggregator=aggregator, encoder=encoder, probe=probe, facts=named, extra_words=extra_words)
