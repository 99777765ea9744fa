"""The built-in metrics, registered through the same hook as a plugin's. score_error.py is the shortest example."""
