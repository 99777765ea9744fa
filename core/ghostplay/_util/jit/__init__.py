"""Making numba compile less and load sooner. All our use of its inner workings is here.

Left alone, numba optimises each function, makes machine code for it and wraps it for Python, and then does it all again
inside every caller. Here a callee, a function that a kernel calls, stays LLVM code until it is linked into the kernel
that Python calls.

tests/core/util/test_numba_internals.py lists the private names in use. Run it before raising the bound on numba.
"""
