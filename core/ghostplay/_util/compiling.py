"""The `compiled` decorator: numba's `njit`, with a disk cache that notices edits to other modules.

A kernel is a function that numba compiles.
"""

import functools
import importlib
import inspect
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from attrs import frozen

from ghostplay._util.waiting import announce_wait

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNEL_ATTRIBUTE = "is_ghostplay_kernel"
_NUMBA_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """Decorate a function so that numba compiles it on its first call, and caches the machine code on disk.

    It runs in nopython mode, releases the GIL, and divides by zero as NumPy does. The cache is invalidated by an edit
    to any module in the function's folder, or to a compiled function that its module imports.
    """
    if not is_jit_enabled():
        return function
    from ghostplay._util.jit.dispatcher import Kernel

    _announce_first_compile()
    # numba's cache notices edits only to the function's own file, and not to the kernels that it calls. But the cache
    # file is named after the function's qualified name, so adding a checksum to that name invalidates the cache. The
    # checksum covers this folder's code and the names of imported kernels, which already end in their own checksums.
    callees = (getattr(value, "py_func", None) for value in function.__globals__.values())
    imported = [callee.__qualname__ for callee in callees if callee and callee.__module__ != function.__module__]
    folder_checksum = _folder_checksum(Path(inspect.getfile(function)).parent)
    checksum = zlib.crc32(" ".join(imported).encode(), folder_checksum)
    function.__qualname__ += f"_{checksum:08x}"
    setattr(function, _KERNEL_ATTRIBUTE, True)
    return cast("Function", Kernel(function, targetoptions=dict(_NUMBA_OPTIONS)))


def is_jit_enabled() -> bool:
    """Return False if NUMBA_DISABLE_JIT is set, which leaves kernels as Python functions for debugging."""
    import numba  # slow to import, and listing plugins must stay quick

    return not numba.config.DISABLE_JIT


@frozen
class Compilation:
    """A picklable job that compiles a kernel for some numba argument types. Call it to compile, in any process."""

    kernel: Any  # a function decorated with `compiled`
    types: tuple[Any, ...]  # the numba type of each argument

    @property
    def is_needed(self) -> bool:
        """Whether the machine code is neither loaded nor in the disk cache."""
        return not self.kernel.is_ready_for(self.types)

    def __call__(self) -> Any:
        """Compile or load the kernel, and return its entry point, which does not check argument types."""
        return self.kernel.compile(self.types)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle_compilation, (self.kernel.__module__, self.kernel.__name__, self.types)


def _unpickle_compilation(module: str, name: str, types: tuple[Any, ...]) -> Compilation:
    return Compilation(getattr(importlib.import_module(module), name), types)


@functools.cache
def _folder_checksum(folder: Path) -> int:
    """Return the CRC-32 of all the Python files directly in a folder."""
    return zlib.crc32(b"".join(module.read_bytes() for module in sorted(folder.glob("*.py"))))


@functools.cache
def _announce_first_compile() -> None:
    """Register a listener that tells the user, once, when one of our kernels starts to compile."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        has_announced = False

        def on_start(self, compile_event: Any) -> None:
            # Other libraries compile too, and some do so every time.
            if not self.has_announced and hasattr(compile_event.data["dispatcher"].py_func, _KERNEL_ATTRIBUTE):
                self.has_announced = True
                announce_wait("Compiling for this machine. That takes up to a minute, and only the first time.")

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Announcer())
