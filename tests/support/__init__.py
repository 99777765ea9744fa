"""What the tests share: writers of small maps, replays and songs, and components that misbehave."""
