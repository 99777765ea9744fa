"""Weights and checkpoints, as safetensors with a JSON note of what they are. It needs no PyTorch."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import safetensors.numpy

from ghostplay._base.arrays import Table
from ghostplay._base.errors import GhostplayError, check_format
from ghostplay._base.files import write_atomically

FORMAT_VERSION = 1

_NOTE = "ghostplay"


def save_weights(path: Path, arrays: Mapping[str, Table], kind: str, **facts: Any) -> None:
    """Write named arrays atomically. `kind` says in words what they are, and `facts` are any JSON values."""
    note = json.dumps({"format_version": FORMAT_VERSION, "kind": kind, **facts})
    write_atomically(path, safetensors.numpy.save({name: one.copy("C") for name, one in arrays.items()}, {_NOTE: note}))


def load_weights(path: Path, kind: str) -> tuple[dict[str, Table], dict[str, Any]]:
    """Read the arrays and the facts that `save_weights` wrote.

    Raises:
        GhostplayError: The file is missing or damaged, is of a newer format, or holds another `kind`.
    """
    try:
        data = path.read_bytes()  # whole and not mapped, so that training can replace it meanwhile on Windows too
        arrays = safetensors.numpy.load(data)
        header = json.loads(data[8 : 8 + int.from_bytes(data[:8], "little")])
        facts = dict(json.loads(header.get("__metadata__", {}).get(_NOTE, "{}")))
        check_format(facts.get("format_version", FORMAT_VERSION), FORMAT_VERSION, path)
    except OSError as error:
        raise GhostplayError(f"{path}: cannot be read: {error.strerror}") from error
    except (safetensors.SafetensorError, KeyError, TypeError, ValueError) as error:
        raise GhostplayError(f"{path}: is damaged, or is not a safetensors file") from error
    if facts.get("kind") != kind:
        raise GhostplayError(f"{path}: does not hold {kind} but {facts.get('kind', 'tensors of another program')}")
    return arrays, facts
