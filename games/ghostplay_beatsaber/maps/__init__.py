"""Reading and writing map files: Info and beatmap schemas v1 to v4.1, from a folder, a zip or an Info.dat.

Start reading at `read`. It gets the list of levels from `info`, has `v2`, `v3` or `v4` parse each level's file into a
common form (`chart.Chart`), and checks that with `validation`.
"""
