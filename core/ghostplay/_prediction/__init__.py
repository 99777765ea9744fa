"""From a table of scores to the accuracy that a player can expect on a new map."""
