"""From a song to levels that have been playtested."""
