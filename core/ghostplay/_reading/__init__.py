"""Reading maps, for any game. `ghostplay.reading` is its public face."""
