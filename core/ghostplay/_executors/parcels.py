"""Files and folders on their way to a worker that has no share in the driver's disk."""

import atexit
import functools
import shutil
import tempfile
from collections import OrderedDict
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from attrs import field, frozen

KEPT = 128  # parcels, at either end; a job of the most inputs has 32

Content: TypeAlias = Mapping[str, bytes]  # by path from the parcel's folder

_unpacked: OrderedDict[str, Path] = OrderedDict()


@frozen
class Parcel:
    digest: str
    name: str
    content: Any = field(eq=False)  # the executor's reference to its Content


def unpacked(parcel: Parcel, fetch: Callable[[Any], Content]) -> Path:
    """A worker keeps the parcels that it used last, so weights come once and not with every job."""
    if parcel.digest not in _unpacked:
        folder = Path(tempfile.mkdtemp(dir=_scratch()))
        for name, data in fetch(parcel.content).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
        _unpacked[parcel.digest] = folder
    _unpacked.move_to_end(parcel.digest)
    while len(_unpacked) > KEPT:
        shutil.rmtree(_unpacked.popitem(last=False)[1], ignore_errors=True)
    return _unpacked[parcel.digest] / parcel.name


@functools.cache
def _scratch() -> str:
    folder = tempfile.mkdtemp(prefix="ghostplay-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
