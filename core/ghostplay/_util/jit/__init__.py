"""Shorten numba's compile and load times. All use of numba's internals is in this package.

By default numba optimises each function, generates its machine code and wraps it for Python, and then repeats that work
inside every caller. Here a callee (a function that compiled code calls) stays as LLVM IR until it is linked into the
kernel (the compiled function that Python calls). Start reading at dispatcher.py.

tests/core/util/test_numba_internals.py lists the private names in use. Run it before raising the bound on numba.
"""
