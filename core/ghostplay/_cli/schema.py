"""The command `ghostplay schema`, which prints a config's JSON Schema.

The config is a registry (simulated players, presets and defaults), an experiment, or a training job.
"""

import json
from typing import Annotated

import typer

import ghostplay


def schema(
    kind: Annotated[str, typer.Argument(metavar="registry|experiment|training", help="The kind of config.")],
) -> None:
    """Print the JSON Schema of a config, with the names and settings of every installed plugin."""
    print(json.dumps(ghostplay.json_schema(kind), indent=1))
