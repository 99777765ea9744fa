"""Measuring how human-like a motion generator is: it plays the notes that people played, and metrics compare the two.

Start at api.py. It loads replays (loading.py) and splits each in two (cases.py). evaluation.py then has each generator
play them (stand_ins.py), and computes each metric with its confidence interval (estimates.py) and the same metric
between people (human_baseline.py). docs/researchers/benchmark-method.md describes the method.
"""
