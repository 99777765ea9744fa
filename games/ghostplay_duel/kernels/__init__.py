"""One tick of a bout, compiled: the opponent decides, it moves, and the referee judges both blades."""
