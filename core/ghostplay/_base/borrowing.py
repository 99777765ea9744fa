"""A compiler pass that spares a function from counting references to arrays that its caller holds anyway.

numba counts each view that a function takes, with an atomic instruction that stalls an inner loop. A function that only
reads, writes, slices and passes on its arguments can neither free an array nor outlive one, so it needs no count.
"""

from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler_machinery import AnalysisPass, register_pass

_HOLDERS = types.Array, types.ArrayIterator, types.BaseTuple, types.Pair
_VIEWS = "getitem", "static_getitem", "getiter", "iternext", "pair_first", "pair_second", "exhaust_iter"


@register_pass(mutates_CFG=False, analysis_only=True)
class Borrow(AnalysisPass):  # type: ignore[misc]
    _name = "ghostplay_borrow"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        models = state.targetctx.data_model_manager
        is_counted = {kind: models[kind].contains_nrt_meminfo() for kind in set(state.typemap.values())}
        counted = {name for name, kind in state.typemap.items() if is_counted[kind]}
        statements = (statement for block in state.func_ir.blocks.values() for statement in block.body)
        are_arrays = all(isinstance(state.typemap[name], _HOLDERS) for name in counted)
        if are_arrays and all(_only_borrows(statement, counted, state.typemap) for statement in statements):
            state.targetctx = state.targetctx.subtarget(enable_nrt=False)
        return False


def _only_borrows(statement: Any, counted: set[str], typemap: Any) -> bool:
    """Whether a statement surely makes no array, and hands none over to be kept."""
    arrays = [variable.name for variable in statement.list_vars() if variable.name in counted]
    if not arrays:
        return True
    if isinstance(statement, ir.SetItem | ir.StaticSetItem):
        return arrays == [statement.target.name]
    if not isinstance(statement, ir.Assign):
        return False
    value, gives_array = statement.value, statement.target.name in counted
    if not isinstance(value, ir.Expr):
        return isinstance(value, ir.Arg | ir.Var | ir.Global)
    if value.op == "call":
        callee = typemap[value.func.name]
        return not gives_array and (isinstance(callee, types.Dispatcher) or getattr(callee, "typing_key", None) is len)
    if value.op == "getattr":
        return not (gives_array and isinstance(typemap[value.value.name], types.Array))
    return value.op in _VIEWS and len(arrays) == 1 + gives_array  # indexing by an array would make a copy
