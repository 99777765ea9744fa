"""The rollout loop in numba, for components that provide compiled kernels. Its results equal the Python loop's.

Start with dispatch.py, which decides whether a play can use it. runner.py calls the loop, which is in loop.py.
"""
