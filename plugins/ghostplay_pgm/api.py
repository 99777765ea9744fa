"""Directing plays from Python, and making the data that the models learn from. docs/directing.md has examples."""

from ghostplay_pgm.captioning import caption
from ghostplay_pgm.directing.directed import Answer, Directed
from ghostplay_pgm.directing.director import direct
from ghostplay_pgm.evaluation import distances
from ghostplay_pgm.synthesis.evaluation import psnr
from ghostplay_pgm.synthesis.filming import film

__all__ = ["Answer", "Directed", "caption", "direct", "distances", "film", "psnr"]
