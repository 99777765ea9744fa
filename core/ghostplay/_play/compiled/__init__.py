"""The loop that plays a level, compiled with numba. Its results equal those of the Python loop in rollout.py.

Start with dispatch.py, which decides whether the compiled loop can be used. runner.py calls the loop, which is in
loop.py.
"""
