"""Compiling kernels with numba, with a cache that cannot go stale."""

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

_MARK = "is_ghostplay_kernel"
_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """Compile a function on its first call, and keep the machine code on disk.

    An edit to any module in the function's folder, or to a kernel that its module imports, renews the cache.
    """
    if not is_jit_enabled():
        return function
    from ghostplay._util.jit.dispatcher import Kernel

    _announce_first_compile()
    # numba names a cache file after the function, and alone would miss an edit to a callee in another module.
    callees = (getattr(value, "py_func", None) for value in function.__globals__.values())
    imported = [one.__qualname__ for one in callees if one and one.__module__ != function.__module__]
    folder = _fingerprint(Path(inspect.getfile(function)).parent)
    function.__qualname__ += f"_{zlib.crc32(' '.join(imported).encode(), folder):08x}"
    setattr(function, _MARK, True)
    return cast("Function", Kernel(function, targetoptions=dict(_OPTIONS)))


def is_jit_enabled() -> bool:
    """Return False if NUMBA_DISABLE_JIT is set, with which kernels stay Python functions for a debugger."""
    import numba  # slow to import, and listing plugins must stay quick

    return not numba.config.DISABLE_JIT


@frozen
class Compilation:
    """A kernel, and numba's types of its arguments. Calling it compiles the kernel, in any process."""

    kernel: Any
    types: tuple[Any, ...]

    @property
    def is_needed(self) -> bool:
        return not self.kernel.is_ready_for(self.types)

    def __call__(self) -> Any:
        """Return the machine code, as a function that checks no argument's type."""
        return self.kernel.compile(self.types)

    def __reduce__(self) -> tuple[Any, ...]:
        return _named, (self.kernel.__module__, self.kernel.__name__, self.types)


def _named(module: str, name: str, types: tuple[Any, ...]) -> Compilation:
    return Compilation(getattr(importlib.import_module(module), name), types)


@functools.cache
def _fingerprint(folder: Path) -> int:
    return zlib.crc32(b"".join(module.read_bytes() for module in sorted(folder.glob("*.py"))))


@functools.cache
def _announce_first_compile() -> None:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, started: Any) -> None:
            # Other libraries compile too, and some do so every time.
            if not self.announced and hasattr(started.data["dispatcher"].py_func, _MARK):
                self.announced = True
                announce_wait("Compiling for this machine. That takes up to a minute, and only the first time.")

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Announcer())
