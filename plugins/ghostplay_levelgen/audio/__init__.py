"""From a recording to a Song: its tempo, its moments, its audio and a cover."""
