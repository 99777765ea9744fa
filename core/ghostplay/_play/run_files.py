"""A run as a file: a zip of NumPy arrays, one of which is JSON that says where the others go."""

import io
import json
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from ghostplay._types.finding import Severity, Suspect
from ghostplay._types.motion import Body, Motion
from ghostplay._types.result import Incident, Phase, Result
from ghostplay._types.runs import Run
from ghostplay._types.scene import Actor

FORMAT_VERSION = 1

_CLASSES = {cls.__name__: cls for cls in (Run, Result, Motion, Body, Incident, Phase, Actor, Suspect)}


def encode_run(run: Run) -> bytes:
    """Raises TypeError or ValueError for a run that holds anything but the core's own values."""
    arrays = list[Any]()

    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic):
            arrays.append(value)
            return {"array" if isinstance(value, np.ndarray) else "scalar": len(arrays) - 1}
        if isinstance(value, Severity):
            return {"severity": value.name}
        if isinstance(value, tuple):
            return [*map(plain, value)]
        if isinstance(value, Mapping):
            return {"mapping": [*map(plain, value.items())]}
        if type(value) in _CLASSES.values():
            return {type(value).__name__: plain(attrs.asdict(value, recurse=False))}
        if value is None or type(value) in (bool, int, float, str):
            return value
        raise TypeError(f"a {type(value).__name__} cannot be stored")

    index, content = json.dumps({"version": FORMAT_VERSION, "run": plain(run)}), io.BytesIO()
    np.savez(content, *arrays, index=np.frombuffer(index.encode("ascii"), np.uint8), allow_pickle=False)
    return content.getvalue()


def decode_run(content: bytes) -> Run:
    """Raises whatever a damaged file leads to."""

    def built(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(map(built, value))
        if not isinstance(value, dict):
            return value
        ((kind, inner),) = value.items()
        if kind in ("array", "scalar"):
            return arrays[f"arr_{inner}"] if kind == "array" else arrays[f"arr_{inner}"][()]
        if kind == "severity":
            return Severity[inner]
        return dict(built(inner)) if kind == "mapping" else _CLASSES[kind](**built(inner))

    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        index = json.loads(arrays["index"].tobytes())
        if index["version"] != FORMAT_VERSION or not isinstance(run := built(index["run"]), Run):
            raise ValueError("is not a run of this version")
    return run
