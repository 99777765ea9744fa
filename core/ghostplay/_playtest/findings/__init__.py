"""From many runs to a list of what a mapper should look at."""

from ghostplay._playtest.findings.hardness import too_hard
from ghostplay._playtest.findings.levels import add_level_findings
from ghostplay._playtest.findings.listing import find

__all__ = ["add_level_findings", "find", "too_hard"]
