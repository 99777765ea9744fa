"""The dispatcher behind `compiled`, and its cache on disk."""

import gc
import importlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from numba import types
from numba.core import errors, typing
from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys
from numba.core.sigutils import normalize_signature

from ghostplay._util.jit.callees import compile_callee
from ghostplay._util.jit.linking import LinkingCompiler

_GC_OBJECTS = 200_000  # new objects between collections
_GC_COLLECTIONS = 1000  # collections of the youngest generation between those of the next


class _Index(IndexDataCacheFile):  # type: ignore[misc]
    def _load_index(self) -> Any:
        """Take the index as empty if it names a plugin's type that this process cannot import. Saving replaces it."""
        try:
            return super()._load_index()
        except (ImportError, AttributeError):
            return {}


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Index(self.cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp())

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Load machine code without first loading the compiler, which takes longer than a short playtest."""
        rtsys.initialize(target_context)
        importlib.import_module("numba.cpython.hashing")  # it defines symbols that machine code may need
        with self._guard_against_spurious_io_errors():
            found = self._load_overload(sig, target_context)
            # Two processes that saved two signatures at once may have taken the same file's name.
            return found if found and found.signature.args == tuple(normalize_signature(sig)[0]) else None
        return None


class Kernel(CPUDispatcher):  # type: ignore[misc]
    """A function that is compiled on its first call, and kept on disk."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options, pipeline_class=LinkingCompiler)
        self._callees = dict[tuple[Any, ...], Any]()  # by the types of its arguments, as other kernels call it

    def is_ready_for(self, signature: tuple[Any, ...]) -> bool:
        """Whether a call with arguments of these types would compile nothing."""
        cache = self._disk()
        if signature in self.overloads or isinstance(cache, NullCache):  # no other process could help then
            return True
        return cache._index_key(signature, self.targetctx.codegen()) in cache._cache_file._load_index()

    def compile(self, sig: Any) -> Any:
        self._disk()
        # Without the lock, two threads could restore each other's thresholds.
        with global_compiler_lock, _rare_garbage_collection():
            return super().compile(sig)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """numba asks this when another kernel calls this one."""
        if _is_recursive(self.py_func):  # such calls go through machine code
            return super().get_call_template(args, kws)
        python_signature, folded = self._compiler.fold_argument_types(args, kws)
        try:
            callee = self._callee(tuple(map(types.unliteral, folded)), is_quick=True)  # once for all constants
        except errors.NumbaError:
            callee = self._callee(tuple(folded), is_quick=False)
        name = self.py_func.__name__
        return typing.make_concrete_template(name, name, [callee.signature]), python_signature, folded, {}

    def get_overload(self, sig: Any) -> Any:
        callee = self._callees.get(tuple(getattr(sig, "args", sig)))
        return callee.fndesc if callee else super().get_overload(sig)

    def _callee(self, args: tuple[Any, ...], *, is_quick: bool) -> Any:
        if args not in self._callees:
            self._callees[args] = compile_callee(self, args, is_quick=is_quick)
        return self._callees[args]

    def _disk(self) -> Any:
        """The cache is opened late, as most kernels are called only by others."""
        if isinstance(self._cache, NullCache):  # type: ignore[has-type]
            with suppress(RuntimeError):  # neither the package's folder nor the user's cache folder can be written
                self._cache = _Cache(self.py_func)
        return self._cache


@contextmanager
def _rare_garbage_collection() -> Iterator[None]:
    """Collect garbage less often, as the compiler makes millions of objects that stay alive."""
    thresholds = gc.get_threshold()
    gc.set_threshold(thresholds[0] and _GC_OBJECTS, _GC_COLLECTIONS)  # 0 means off
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _is_recursive(function: Callable[..., Any]) -> bool:
    seen, waiting = set[object](), [function]
    while waiting:
        caller = waiting.pop()
        cells = (cell.cell_contents for cell in caller.__closure__ or ())
        values = [*cells, *map(caller.__globals__.get, caller.__code__.co_names)]
        values += [vars(one).get(name) for one in filter(inspect.ismodule, values) for name in caller.__code__.co_names]
        callees = {value.py_func for value in values if isinstance(value, CPUDispatcher)} - seen
        seen |= callees
        waiting += callees
    return function in seen
