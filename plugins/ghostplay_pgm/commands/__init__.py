"""The commands `direct`, `captions` and `frames`. Each parses its options, calls the API and prints."""
