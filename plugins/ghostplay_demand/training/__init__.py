"""Training the demand model on records of people."""
