"""Weights and checkpoints, as safetensors with a JSON note of what they are. It needs no PyTorch."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import safetensors.numpy

from ghostplay._util.arrays import Table
from ghostplay._util.errors import GhostplayError, blaming, check_format
from ghostplay._util.file_cache import cache_until_changed
from ghostplay._util.outputs import save_file

FORMAT_VERSION = 1

_NOTE = "ghostplay"
_LARGEST = 1e6  # of any weight; more could overflow


def save_weights(path: Path, arrays: Mapping[str, Table], kind: str, **facts: Any) -> None:
    """Write named arrays atomically. `kind` says in words what they are, and `facts` are any JSON values.

    In the folder of a training run that is going on, it saves as `Output` does, and replaces only the run's own files.
    """
    note = json.dumps({"format_version": FORMAT_VERSION, "kind": kind, **facts})
    save_file(path, safetensors.numpy.save({name: one.copy("C") for name, one in arrays.items()}, {_NOTE: note}))


def load_weights(path: Path, kind: str) -> tuple[dict[str, Table], dict[str, Any]]:
    """Read the arrays and the facts that `save_weights` wrote.

    Raises:
        GhostplayError: The file is missing or damaged, is of a newer format, or holds another `kind`.
    """
    arrays, facts = _read(path)
    if facts.get("kind") != kind:
        raise GhostplayError(f"{path}: does not hold {kind} but {facts.get('kind', 'tensors of another program')}")
    return arrays, facts


def read_facts(path: Path) -> dict[str, Any]:
    """Read the facts of a weights file of any kind, or raise GhostplayError as `load_weights` does."""
    return _read(path)[1]


def _read(path: Path) -> tuple[dict[str, Table], dict[str, Any]]:
    with blaming(path):
        data = path.read_bytes()  # whole and not mapped, so that training can replace it meanwhile on Windows too
    try:
        arrays = safetensors.numpy.load(data)
        header = json.loads(data[8 : 8 + int.from_bytes(data[:8], "little")])
        facts = dict(json.loads(header.get("__metadata__", {}).get(_NOTE, "{}")))
        check_format(facts.get("format_version", FORMAT_VERSION), FORMAT_VERSION, path)
    except (safetensors.SafetensorError, KeyError, TypeError, ValueError) as error:
        raise GhostplayError(f"{path}: is damaged, or is not a safetensors file") from error
    return arrays, facts


def load_network(
    path: Path, kind: str, shapes: Callable[[Mapping[str, Table]], Mapping[str, tuple[int, ...]]]
) -> Mapping[str, Table]:
    """Read a network's arrays as float32, and check them. The file is read again only once it has changed.

    `shapes` is given the arrays, and returns the shape that each must have, by its name.

    Raises:
        GhostplayError: As `load_weights` does, or an array is missing, has another shape or holds a wild number.
    """
    arrays = _sane_arrays(path, kind)
    with suppress(KeyError, IndexError, TypeError):
        if {name: array.shape for name, array in arrays.items()} == shapes(arrays):
            return arrays
    raise GhostplayError(f"{path}: is damaged: its arrays are not those of {kind}; train it again")


@cache_until_changed(max_size=8)
def _sane_arrays(path: Path, kind: str) -> dict[str, Table]:
    with np.errstate(all="ignore"):  # damage can leave a NaN of the kind that signals
        arrays = {name: array.astype(np.float32) for name, array in load_weights(path, kind)[0].items()}
        return {name: array for name, array in arrays.items() if array.size and (np.abs(array) < _LARGEST).all()}
