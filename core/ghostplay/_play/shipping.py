"""Files and folders on their way to a worker that has no share in the driver's disk."""

import atexit
import functools
import shutil
import tempfile
from collections import OrderedDict
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeAlias

from attrs import field, frozen

from ghostplay._util.temporary import temporary_folder

KEPT = 128  # files, at either end; a job of the most inputs has 32

Content: TypeAlias = Mapping[str, bytes]  # by path from the file's folder

_on_disk: OrderedDict[str, Path] = OrderedDict()


@frozen
class ShippedFile:
    digest: str
    name: str
    content: Any = field(eq=False)  # the executor's reference to its Content


def unpack(file: ShippedFile, fetch: Callable[[Any], Content]) -> Path:
    """Put a file on this worker's disk. The latest are kept, so weights come once and not with every job."""
    if file.digest not in _on_disk:
        folder = Path(tempfile.mkdtemp(dir=_scratch()))
        for name, data in fetch(file.content).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
        _on_disk[file.digest] = folder
    _on_disk.move_to_end(file.digest)
    while len(_on_disk) > KEPT:
        shutil.rmtree(_on_disk.popitem(last=False)[1], ignore_errors=True)
    return _on_disk[file.digest] / file.name


@functools.cache
def _scratch() -> Path:
    """Open a folder that lasts as long as this process."""
    stack = ExitStack()
    atexit.register(stack.close)
    return stack.enter_context(temporary_folder())
