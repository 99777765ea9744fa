"""From many runs to a short list of what a mapper should look at."""

from ghostplay._playtest.findings.levels import add_level_findings
from ghostplay._playtest.findings.listing import find, shorten

__all__ = ["add_level_findings", "find", "shorten"]
