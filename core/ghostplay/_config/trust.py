"""Stopping untrusted files from importing code.

A config can name a plugin's class as `module:Class`, under a role's key such as `generator` or `simulator`, and
importing that module runs its code. So files that may have come in a download are untrusted: a registry.yaml config
that is found in the working folder, the config of a player that was fitted to someone's replays, and a saved
score-prediction model. Setting GHOSTPLAY_TRUST_CODE=1 turns this protection off.
"""

import os
from collections.abc import Mapping
from typing import Any

from ghostplay._config.offers import ROLES
from ghostplay._config.references import UntrustedReference, is_reference

TRUST_VARIABLE = "GHOSTPLAY_TRUST_CODE"


def mark_untrusted(values: Mapping[str, Any], source: str, advice: str = f"set {TRUST_VARIABLE}=1") -> dict[str, Any]:
    """Copy nested mappings, marking each `module:Class` under a role's key so that using it is an error.

    Args:
        values: The content of an untrusted file.
        source: How the error message describes the file.
        advice: What the user can do to allow the import.
    """
    marked = dict(values)
    if os.environ.get(TRUST_VARIABLE) == "1":
        return marked
    for key, value in values.items():
        if isinstance(value, Mapping):
            marked[key] = mark_untrusted(value, source, advice)
        elif key in ROLES and is_reference(value):
            reference = UntrustedReference(value)
            reference.error_message = f"{source} may not import code, as {value} would; if you trust it, {advice}"
            marked[key] = reference
    return marked
