"""Replay files: BSOR in and out, XROR in."""

from ghostplay_beatsaber.replays.export import encode_replay
from ghostplay_beatsaber.replays.read import describe_replay, read_motion, read_replay, recognise_replay

__all__ = ["describe_replay", "encode_replay", "read_motion", "read_replay", "recognise_replay"]
