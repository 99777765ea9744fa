"""Map files: Info and beatmap schemas v1 to v4.1, from a folder, a zip or an Info.dat."""
