"""Compiling a function that a kernel calls, without the steps that most such functions do not need."""

import functools
import inspect
from typing import Any

from numba import types
from numba.core import compiler
from numba.core.compiler_machinery import register_pass
from numba.core.untyped_passes import InlineClosureLikes

from ghostplay._util.jit.linking import Unlinked


def compile_callee(kernel: Any, args: tuple[Any, ...], *, is_quick: bool) -> Any:
    """Return numba's result. What fails the quick way may yet compile in the full one."""
    flags, library = compiler.Flags(), Unlinked(kernel.targetctx.codegen(), kernel.py_func.__name__)
    kernel.targetdescr.options.parse_as_flags(flags, kernel.targetoptions)
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    pipeline = _QuickCompiler if is_quick else compiler.Compiler
    typing = _Typing(kernel.typingctx)
    callee = pipeline(typing, kernel.targetctx, library, args, None, flags, {}).compile_extra(kernel.py_func)
    kernel.targetctx.insert_user_function(callee.fndesc, callee.fndesc, library.with_callees())
    return callee


class _Typing:
    """numba's typing context, which here remembers arithmetic. Alone, it tries every ufunc's loops for each sum."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, args: Any, kws: Any) -> Any:
        if inspect.isbuiltin(function) and not kws and all(isinstance(one, types.Number) for one in args):
            return _operator_signature(self._context, function, tuple(args))
        return self._context.resolve_function_type(function, args, kws)


@functools.cache
def _operator_signature(context: Any, operator: Any, args: tuple[Any, ...]) -> Any:
    return context.resolve_function_type(operator, args, {})


@register_pass(mutates_CFG=True, analysis_only=False)
class _InlineIfNested(InlineClosureLikes):  # type: ignore[misc]
    """Skips numba's slow inlining of closures for a function that defines none."""

    _name = "ghostplay_inline_if_nested"

    def run_pass(self, state: Any) -> bool:
        return any(map(inspect.iscode, state.func_id.func.__code__.co_consts)) and super().run_pass(state)


class _QuickCompiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_InlineIfNested if step is InlineClosureLikes else step, description)
            for step, description in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]
