"""Training datasets of plays (attempts at a level): an SQLite index beside memory-mapped shards of NumPy arrays.

Start with api.py, which adds replays (build.py) or simulated plays (synth.py), and with reading.py, which reads them
back. The layout on disk is in schema.sql and shards.py.
"""
