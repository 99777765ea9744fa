import json
from pathlib import Path

import pytest

from support.replays import song


@pytest.fixture
def experiment():
    """Write an experiment on two short maps. YAML reads JSON."""
    for number in range(2):
        song(Path(f"maps/{number}"), f"Song {number}", 8 + number)

    def write(name="study", **keys):
        Path(f"{name}.yaml").write_text(json.dumps({"maps": ["maps"], "players": ["casual", "expert"]} | keys), "utf-8")
        return f"{name}.yaml"

    return write
