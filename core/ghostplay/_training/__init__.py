"""What `ghostplay train` does for any trainer: reading the config, keeping the run's folder, validating and plotting.

Start with api.py, and then run.py. surveyor.py stands apart: it prepares the training data of difficulty models.
"""
