"""Training the learned defence."""
