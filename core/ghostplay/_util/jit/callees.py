"""Compile a callee, a function that only compiled code calls, to LLVM IR with no machine code or Python wrapper."""

import functools
import inspect
from typing import Any

from numba import types
from numba.core import compiler
from numba.core.compiler_machinery import register_pass
from numba.core.untyped_passes import InlineClosureLikes

from ghostplay._util.jit.linking import UnlinkedLibrary


def compile_callee(kernel: Any, args: tuple[Any, ...], *, is_quick: bool) -> Any:
    """Compile the function of `kernel`, a numba dispatcher, for the types `args`. Return numba's `CompileResult`.

    `is_quick` selects `_QuickCompiler`. If that raises an error, the caller may try again with numba's full compiler.
    """
    # This library only holds the IR, which is later linked into each compiled function that calls the callee.
    library = UnlinkedLibrary(kernel.targetctx.codegen(), kernel.py_func.__name__)
    flags = compiler.Flags()
    kernel.targetdescr.options.parse_as_flags(flags, kernel.targetoptions)
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    pipeline = _QuickCompiler if is_quick else compiler.Compiler
    typing_context = _CachingTypingContext(kernel.typingctx)
    callee = pipeline(typing_context, kernel.targetctx, library, args, None, flags, {}).compile_extra(kernel.py_func)
    kernel.targetctx.insert_user_function(callee.fndesc, callee.fndesc, library.with_callees())
    return callee


class _CachingTypingContext:
    """A proxy for numba's typing context that caches the signatures of scalar arithmetic.

    numba would otherwise search every ufunc loop for each operator that it meets.
    """

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, args: Any, kws: Any) -> Any:
        """Return a call's signature, from the cache if it applies a built-in function to numbers."""
        if inspect.isbuiltin(function) and not kws and all(isinstance(arg, types.Number) for arg in args):
            return _operator_signature(self._context, function, tuple(args))
        return self._context.resolve_function_type(function, args, kws)


@functools.cache
def _operator_signature(context: Any, operator: Any, args: tuple[Any, ...]) -> Any:
    return context.resolve_function_type(operator, args, {})


@register_pass(mutates_CFG=True, analysis_only=False)
class _InlineIfNested(InlineClosureLikes):  # type: ignore[misc]
    """numba's slow closure-inlining pass, skipped for a function that defines no nested function."""

    _name = "ghostplay_inline_if_nested"

    def run_pass(self, state: Any) -> bool:
        has_nested_function = any(map(inspect.iscode, state.func_id.func.__code__.co_consts))
        return has_nested_function and super().run_pass(state)


class _QuickCompiler(compiler.Compiler):  # type: ignore[misc]
    """numba's compiler, with `_InlineIfNested` in place of its closure-inlining pass."""

    def define_pipelines(self) -> list[Any]:
        """Return numba's default pipeline, with that one pass replaced."""
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_InlineIfNested if step is InlineClosureLikes else step, description)
            for step, description in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]
