"""Utilities that every layer uses. They depend on nothing else in Ghostplay.

Start with errors.py. Level files are read by bundle.py, results are saved by outputs.py, and compiling.py wraps numba.
"""
