"""The fixture that the tests of experiments share."""

import json
from pathlib import Path

import pytest

from support.replays import song


@pytest.fixture
def experiment():
    """A function that writes an experiment on two short maps, as JSON, which YAML reads too."""
    for number in range(2):
        song(Path(f"maps/{number}"), f"Song {number}", 8 + number)

    def write(name="study", **keys):
        Path(f"{name}.yaml").write_text(json.dumps({"maps": ["maps"], "players": ["casual", "expert"]} | keys), "utf-8")
        return f"{name}.yaml"

    return write
