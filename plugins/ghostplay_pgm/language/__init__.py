"""Turns a text instruction into the animation model's conditioning (Menapace et al., 2024, section 3.2.1).

Start at parser.py, which runs a frozen text encoder and then a small trained aggregator. coverage.py finds the words
that the result does not account for.
"""
