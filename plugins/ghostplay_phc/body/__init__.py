"""The humanoid: its anatomy, its model and its muscles."""
