"""From a person's replays to a player that the registry knows."""
