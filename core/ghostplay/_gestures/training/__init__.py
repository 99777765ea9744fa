"""Training the gesture recogniser on people's replays. Start at `trainer`, which uses `labels` and `batches`."""
