"""How plugins offer components, and how they are found."""
