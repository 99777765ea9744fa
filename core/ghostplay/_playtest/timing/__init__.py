"""Checking a level's timing against its song.

Start at `song_file.add_timing_findings`. `loading` decodes and caches the song, and `features` measures it. `alignment`
finds a wrong offset, a wrong BPM or a stretch that is off, and `accents` compares single notes and sounds. `findings`
and `corrections` put the results into words.
"""
