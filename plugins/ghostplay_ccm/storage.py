"""Weights and checkpoints, as safetensors with a JSON note of what they are."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import cattrs
import safetensors
import safetensors.torch
import torch
from torch import Tensor

from ghostplay import GhostplayError, write_atomically
from ghostplay_ccm.design import Design
from ghostplay_ccm.network.model import Model, Oracle

FORMAT_VERSION = 1

_NOTE = "ghostplay"


def save_tensors(path: Path, tensors: Mapping[str, Tensor], kind: str, **facts: Any) -> None:
    note = json.dumps({"format_version": FORMAT_VERSION, "kind": kind, **facts})
    on_host = {name: tensor.detach().cpu().contiguous() for name, tensor in tensors.items()}
    write_atomically(path, safetensors.torch.save(on_host, {_NOTE: note}))


def load_tensors(path: Path, kind: str) -> tuple[dict[str, Tensor], dict[str, Any]]:
    """Read whole and not mapped, so that training can replace the file meanwhile on Windows too."""
    try:
        data = path.read_bytes()
        tensors = safetensors.torch.load(data)
        header = json.loads(data[8 : 8 + int.from_bytes(data[:8], "little")])
        facts = dict(json.loads(header.get("__metadata__", {}).get(_NOTE, "{}")))
    except OSError as error:
        raise GhostplayError(f"{path}: cannot be read: {error.strerror}") from error
    except (safetensors.SafetensorError, TypeError, ValueError) as error:
        raise GhostplayError(f"{path}: is damaged, or is not a safetensors file") from error
    if facts.get("kind") != kind:
        raise GhostplayError(f"{path}: does not hold {kind} but {facts.get('kind', 'tensors of another program')}")
    if facts.get("format_version") != FORMAT_VERSION:
        raise GhostplayError(f"{path}: its format is newer than this Ghostplay reads; upgrade Ghostplay")
    return tensors, facts


def save_weights(path: Path, network: Model | Oracle, **facts: Any) -> None:
    """In half precision, which plays no differently."""
    facts |= {"design": attrs.asdict(network.design), "streams": network.streams}
    if isinstance(network, Oracle):
        facts["players"] = network.players
    halves = {name: tensor.half() for name, tensor in network.state_dict().items()}
    save_tensors(path, halves, "oracle weights" if isinstance(network, Oracle) else "ccm weights", **facts)


def load_model(path: Path) -> Model:
    model = _loaded(path, "ccm weights", Model)
    assert isinstance(model, Model)
    return model


def load_oracle(path: Path) -> Oracle:
    oracle = _loaded(path, "oracle weights", Oracle, "players")
    assert isinstance(oracle, Oracle)
    return oracle


def _loaded(path: Path, kind: str, cls: type[torch.nn.Module], *more: str) -> torch.nn.Module:
    tensors, facts = load_tensors(path, kind)
    try:
        with torch.device("meta"):  # nothing is allocated until the shapes have been compared
            network = cls(facts["streams"], cattrs.structure(facts["design"], Design), *(facts[key] for key in more))
        # Matrices are laid out by column, which a CPU multiplies quicker when there are few rows.
        network.load_state_dict({name: one.float().t().contiguous().t() for name, one in tensors.items()}, assign=True)
    except (cattrs.BaseValidationError, AttributeError, KeyError, RuntimeError, TypeError) as error:
        raise GhostplayError(f"{path}: is damaged: its weights do not fit its design") from error
    return network.eval().requires_grad_(False)
