"""How hard each strike is for people, learned from their records."""
