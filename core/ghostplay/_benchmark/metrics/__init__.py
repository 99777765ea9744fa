"""The built-in metrics, which are registered as any plugin's are. score_error.py is the shortest example."""
