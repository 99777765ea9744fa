"""A numba dispatcher that compiles less and loads sooner. All our use of numba's inner workings is here.

Left alone, numba optimises each function, makes machine code for it and wraps it for Python, and then does it all again
inside every caller. Here a function that a kernel calls stays unoptimised LLVM code, until it is linked into the kernel
that Python calls.
"""

import gc
import importlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import compiler, errors, typing
from numba.core.caching import FunctionCache, NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys
from numba.core.sigutils import normalize_signature
from numba.core.typed_passes import NopythonRewrites

from ghostplay._base.borrowing import Borrow


class _Unlinked(JITCodeLibrary):  # type: ignore[misc]
    """One function's LLVM code, without its callees' and without machine code."""

    def finalize(self) -> None:
        self._finalized = True

    def _optimize_functions(self, module: Any) -> None:
        """First make each copy of a row one instruction, or the other passes would work through it byte by byte."""
        with suppress(AttributeError):  # an older LLVM
            passes = llvm.create_new_module_pass_manager()
            passes.add_mem_copy_opt_pass()
            passes.run(module, self._codegen._pass_builder())
        super()._optimize_functions(module)

    def with_callees(self) -> list[Any]:
        """Callers come first, as the linker takes only what is already asked for."""
        return list(dict.fromkeys([self, *self._linking_libraries]))


class _Linked(JITCodeLibrary):  # type: ignore[misc]
    """The machine code of a kernel that Python calls."""

    def _optimize_final_module(self) -> None:
        """Nothing else calls the functions that were linked in. Told so, LLVM puts most of them in their callers."""
        parts = (part for part in self._linking_libraries if isinstance(part, _Unlinked))
        callees = {function.name for part in parts for function in part.get_defined_functions()}
        for function in self.get_defined_functions():
            if function.name in callees:
                function.linkage = "internal"
        super()._optimize_final_module()


class _Compiler(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.state.library = _Linked(self.state.targetctx.codegen(), "kernel")
        self.state.library.enable_object_caching()


class _CalleeCompiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        (passes,) = super().define_pipelines()
        passes.add_pass_after(Borrow, NopythonRewrites)
        passes.finalize()
        return [passes]


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        try:
            self._cache_file._load_index()
        except (ImportError, AttributeError):  # it names a type from a plugin that has gone
            self.flush()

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
        super().__init__(*args, **options, pipeline_class=_Compiler)
        self._parts = dict[tuple[Any, ...], Any]()  # by the types of its arguments, as other kernels call it

    def is_ready_for(self, signature: tuple[Any, ...]) -> bool:
        """Whether a call with arguments of these types would compile nothing."""
        cache = self._disk()
        if signature in self.overloads or isinstance(cache, NullCache):  # no other process could help then
            return True
        return cache._index_key(signature, self.targetctx.codegen()) in cache._cache_file._load_index()

    def compile(self, sig: Any) -> Any:
        self._disk()
        with _collector_paused():
            return super().compile(sig)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """numba asks this when another kernel calls this one."""
        if _is_recursive(self.py_func):  # such calls go through machine code
            return super().get_call_template(args, kws)
        python_signature, folded = self._compiler.fold_argument_types(args, kws)
        try:
            part = self._part(tuple(map(types.unliteral, folded)))  # or each constant would compile it anew
        except errors.NumbaError:
            part = self._part(tuple(folded))
        name = self.py_func.__name__
        return typing.make_concrete_template(name, name, [part.signature]), python_signature, folded, {}

    def get_overload(self, sig: Any) -> Any:
        return part.fndesc if (part := self._parts.get(tuple(getattr(sig, "args", sig)))) else super().get_overload(sig)

    def _part(self, args: tuple[Any, ...]) -> Any:
        if args not in self._parts:
            flags, library = compiler.Flags(), _Unlinked(self.targetctx.codegen(), self.py_func.__name__)
            self.targetdescr.options.parse_as_flags(flags, self.targetoptions)
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            callee = _CalleeCompiler(self.typingctx, self.targetctx, library, args, None, flags, {})
            part = callee.compile_extra(self.py_func)
            self.targetctx.insert_user_function(part.fndesc, part.fndesc, library.with_callees())
            self._parts[args] = part
        return self._parts[args]

    def _disk(self) -> Any:
        """The cache is opened late, as most kernels are called only by others."""
        if isinstance(self._cache, NullCache):  # type: ignore[has-type]
            with suppress(RuntimeError):  # neither the package's folder nor the user's cache folder can be written
                self._cache = _Cache(self.py_func)
        return self._cache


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


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Compiling makes millions of objects that live on, and the garbage collector would go through them many times."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
