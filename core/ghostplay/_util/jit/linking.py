"""numba code libraries that link all of a compiled function's callees into it at once.

A kernel is a compiled function that Python calls. A callee is a function that only compiled code calls, and it stays as
LLVM IR until it is linked into a kernel.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary


class UnlinkedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """One function's LLVM IR, with no callees linked in and no machine code."""

    def finalize(self) -> None:
        """Mark the library as finished, skipping numba's linking and code generation."""
        self._finalized = True

    def _optimize_functions(self, module: Any) -> None:
        """Run numba's function passes, after merging each record copy into one memcpy so that they have less to do."""
        module.data_layout = self._codegen._data_layout
        memcpy_passes = llvm.create_new_module_pass_manager()
        memcpy_passes.add_mem_copy_opt_pass()
        memcpy_passes.run(module, self._codegen._pass_builder())
        for function in module.functions:
            if not function.is_declaration:  # numba would build passes for those too, and keep their memory
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def with_callees(self) -> list[Any]:
        """Return this library, then its callees' libraries: the linker keeps only symbols already referenced."""
        return list(dict.fromkeys([self, *self._linking_libraries]))


class _LinkedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """The machine code of a kernel that Python calls."""

    def _optimize_final_module(self) -> None:
        """Give the callees internal linkage, so that LLVM inlines most of them, and then optimise."""
        libraries = (library for library in self._linking_libraries if isinstance(library, UnlinkedLibrary))
        callees = {function.name for library in libraries for function in library.get_defined_functions()}
        for function in self.get_defined_functions():
            if function.name in callees:
                function.linkage = "internal"
        super()._optimize_final_module()


class LinkingCompiler(compiler.Compiler):  # type: ignore[misc]
    """numba's compiler, set to produce a `_LinkedLibrary`."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.state.library = _LinkedLibrary(self.state.targetctx.codegen(), "kernel")
        self.state.library.enable_object_caching()
