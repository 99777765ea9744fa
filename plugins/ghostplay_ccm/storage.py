"""A network's weights on disk, with the design that they fit."""

from pathlib import Path
from typing import Any, TypeVar

import attrs
import cattrs
import torch

from ghostplay import FileError, load_weights, save_weights
from ghostplay.learning import arrays_of
from ghostplay_ccm.design import Design
from ghostplay_ccm.network.model import Model, Oracle

Network = TypeVar("Network", Model, Oracle)

_KINDS = {Model: "ccm weights", Oracle: "oracle weights"}


def save_network(path: Path, network: Model | Oracle, **facts: Any) -> None:
    """In half precision, which plays no differently."""
    facts |= {"design": attrs.asdict(network.design), "streams": network.streams}
    if isinstance(network, Oracle):
        facts["players"] = network.players
    halves = {name: tensor.half() for name, tensor in network.state_dict().items()}
    save_weights(path, arrays_of(halves), _KINDS[type(network)], **facts)


def load_network(path: Path, cls: type[Network]) -> Network:
    arrays, facts = load_weights(path, _KINDS[cls])
    try:
        players = {"players": facts["players"]} if cls is Oracle else {}
        with torch.device("meta"):  # nothing is allocated until the shapes have been compared
            network = cls(facts["streams"], cattrs.structure(facts["design"], Design), **players)
        # Matrices are laid out by column, which a CPU multiplies quicker when there are few rows.
        tensors = {name: torch.tensor(one).float().t().contiguous().t() for name, one in arrays.items()}
        network.load_state_dict(tensors, assign=True)
    except (cattrs.BaseValidationError, AttributeError, KeyError, RuntimeError, TypeError) as error:
        raise FileError(f"{path}: is damaged: its weights do not fit its design") from error
    return network.eval().requires_grad_(False)
