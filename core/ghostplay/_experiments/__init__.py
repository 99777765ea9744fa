"""`ghostplay run`: from an experiment's YAML file to jobs, a table of results and a summary.

Start with run.py, which shows the steps in order. config.py and plan.py read the experiment, pairs.py and clones.py
decide who plays what, jobs.py plays, and analysis.py and page.py summarise.
"""
