"""Generate plays from scripts, make training data, and evaluate models. See docs/researchers/directing.md."""

from ghostplay_pgm.captioning import caption
from ghostplay_pgm.directing.directed import Answer, Directed
from ghostplay_pgm.directing.director import direct
from ghostplay_pgm.evaluation import distances
from ghostplay_pgm.synthesis.evaluation import psnr
from ghostplay_pgm.synthesis.filming import film

__all__ = ["Answer", "Directed", "caption", "direct", "distances", "film", "psnr"]
