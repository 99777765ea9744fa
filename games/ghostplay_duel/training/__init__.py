"""Training the opponent's defence network, on motion capture or on synthetic sparring. Start with trainer.py."""
