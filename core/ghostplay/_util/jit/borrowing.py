"""Telling whether a function only borrows its arrays.

numba counts each view that a function takes, with an atomic instruction that stalls an inner loop. A function that only
reads, writes, slices and passes on its arguments can neither free an array nor outlive one, so it needs no count.
"""

from typing import Any

from numba import types
from numba.core import ir

_HOLDERS = types.Array, types.ArrayIterator, types.BaseTuple, types.Pair
_VIEWS = "getitem", "static_getitem", "getiter", "iternext", "pair_first", "pair_second", "exhaust_iter"


def only_borrows(state: Any) -> bool:
    """`state` is the compiler's, once the types are known. In doubt the answer is no."""
    models, typemap = state.targetctx.data_model_manager, state.typemap
    try:
        is_counted = {kind: models[kind].contains_nrt_meminfo() for kind in set(typemap.values())}
    except KeyError:  # a type that never reaches machine code
        return False
    counted = {name for name, kind in typemap.items() if is_counted[kind]}
    statements = (statement for block in state.func_ir.blocks.values() for statement in block.body)
    are_arrays = all(isinstance(typemap[name], _HOLDERS) for name in counted)
    return are_arrays and all(_is_loan(statement, counted, typemap) for statement in statements)


def _is_loan(statement: Any, counted: set[str], typemap: Any) -> bool:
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
