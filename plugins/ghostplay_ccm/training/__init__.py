"""Training the generator and the oracle."""
