"""From a level and players to runs, findings and a rating."""
