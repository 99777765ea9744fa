"""Measuring how human a generator is: it plays what people played, and metrics compare the two."""
