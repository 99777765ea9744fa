"""Keeping files that the user did not ask to run from importing code.

A registry.yaml in the working folder, a clone's profile and a score model may each have come in a download.
"""

import os
from collections.abc import Mapping
from typing import Any

from ghostplay._config.offers import ROLES
from ghostplay._config.references import UntrustedReference, is_reference

TRUST_VARIABLE = "GHOSTPLAY_TRUST_CODE"


def distrust(values: Mapping[str, Any], source: str, advice: str = f"set {TRUST_VARIABLE}=1") -> dict[str, Any]:
    """Copy nested mappings, marking each `module:Class` under a role's key so that using it is an error.

    Args:
        values: What a file holds.
        source: What to call the file in the error.
        advice: What the user can do to have it imported.
    """
    marked = dict(values)
    if os.environ.get(TRUST_VARIABLE) == "1":
        return marked
    for key, value in values.items():
        if isinstance(value, Mapping):
            marked[key] = distrust(value, source, advice)
        elif key in ROLES and is_reference(value):
            marked[key] = UntrustedReference(value)
            marked[key].refusal = f"{source} may not import code, as {value} would; if you trust it, {advice}"
    return marked
