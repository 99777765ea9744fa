"""Playing levels: one rollout, many runs in threads, processes or on Ray, and the run cache. Start with rollout.py."""
