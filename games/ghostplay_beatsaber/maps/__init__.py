"""Map files: Info and beatmap schemas v1 to v4.1, from a folder, a zip or an Info.dat."""

from ghostplay_beatsaber.maps.read import read_map, read_song, recognise_map
from ghostplay_beatsaber.maps.write import write_map

__all__ = ["read_map", "read_song", "recognise_map", "write_map"]
