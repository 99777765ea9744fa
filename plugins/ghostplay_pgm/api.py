"""Generate VR motion from a script of text instructions and keyframes, make training data, and evaluate models.

`direct` runs a script and returns a `Directed`, with an `Answer` for each instruction. `caption` and `film` make the
training data of the motion model and of the neural renderer, and `distances` and `psnr` evaluate those two.
docs/researchers/directing.md is the guide.
"""

from ghostplay_pgm.captioning import caption
from ghostplay_pgm.directing.directed import Answer, Directed
from ghostplay_pgm.directing.director import direct
from ghostplay_pgm.evaluation import distances
from ghostplay_pgm.synthesis.evaluation import psnr
from ghostplay_pgm.synthesis.filming import film

__all__ = ["Answer", "Directed", "caption", "direct", "distances", "film", "psnr"]
