"""The built-in metrics. They are offered through the same hook as a plugin's."""
