"""The values that pass between the roles."""
