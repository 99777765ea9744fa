"""Bare hands: touching points, following paths and holding poses."""
