"""Training the gesture recogniser on people's replays."""
