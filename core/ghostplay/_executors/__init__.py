"""Running many long jobs, here or on a cluster, so that a worker's death costs only a retry."""
