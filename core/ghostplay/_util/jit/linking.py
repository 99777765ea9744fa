"""The LLVM code of callees, and linking it into a kernel."""

from typing import Any

import llvmlite.binding as llvm
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary


class Unlinked(JITCodeLibrary):  # type: ignore[misc]
    """One function's LLVM code, without its callees' and without machine code."""

    def finalize(self) -> None:
        self._finalized = True

    def _optimize_functions(self, module: Any) -> None:
        """First make each copy of a row one instruction, or the other passes would work through it byte by byte."""
        module.data_layout = self._codegen._data_layout
        copies = llvm.create_new_module_pass_manager()
        copies.add_mem_copy_opt_pass()
        copies.run(module, self._codegen._pass_builder())
        for function in module.functions:
            if not function.is_declaration:  # numba would build passes for those too, and keep their memory
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def with_callees(self) -> list[Any]:
        """Callers come first, as the linker takes only what is already asked for."""
        return list(dict.fromkeys([self, *self._linking_libraries]))


class _Linked(JITCodeLibrary):  # type: ignore[misc]
    """The machine code of a kernel that Python calls."""

    def _optimize_final_module(self) -> None:
        """Nothing else calls the functions that were linked in. Told so, LLVM puts most of them in their callers."""
        parts = (part for part in self._linking_libraries if isinstance(part, Unlinked))
        callees = {function.name for part in parts for function in part.get_defined_functions()}
        for function in self.get_defined_functions():
            if function.name in callees:
                function.linkage = "internal"
        super()._optimize_final_module()


class LinkingCompiler(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.state.library = _Linked(self.state.targetctx.codegen(), "kernel")
        self.state.library.enable_object_caching()
