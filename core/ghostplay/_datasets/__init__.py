"""Plays to learn from: an SQLite index beside memory-mapped shards. docs/formats.md gives the layout."""
