"""The model-based controller: what it aims at, where it steps, and the torques that it asks for."""
