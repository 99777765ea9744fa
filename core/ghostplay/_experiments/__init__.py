"""`ghostplay run`: from a YAML file to jobs, a table and a summary."""
