"""`ghostplay direct`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ghostplay import GhostplayError
from ghostplay_pgm.directing.directed import Directed, checked_folder, checked_video
from ghostplay_pgm.directing.director import direct
from ghostplay_pgm.directing.script import read_script
from ghostplay_pgm.synthesis.cameras import VIEWS


def command(
    script: Annotated[Path, typer.Argument(metavar="SCRIPT", help="A YAML file; docs/directing.md gives its keys.")],
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Another gives another play.")] = 0,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="For a 3D page, a replay and the poses.")] = None,
    video: Annotated[Path | None, typer.Option(metavar="FILE", help="Render it, as .webp, .gif or .png.")] = None,
    camera: Annotated[str, typer.Option(metavar="VIEW", help=f"{', '.join(VIEWS)}, or a place as X,Y,Z.")] = "behind",
    style: Annotated[str | None, typer.Option(metavar="NAME", help="One that the renderer learned.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier play or video.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")] = False,
) -> None:
    """Make a play from a script of words and keyframes."""
    try:
        inputs = [script, *read_script(script).files]
        if video:
            checked_video(video, inputs, overwrite=overwrite)
        if out:
            checked_folder(out, inputs, overwrite=overwrite)
        directed = direct(script, seed=seed)
        paths = [directed.render(video, camera=camera, style=style, overwrite=overwrite)] if video else []
        paths += directed.save(out, overwrite=overwrite) if out else []
    except GhostplayError as error:
        if as_json:
            print(json.dumps({"path": str(script), "error": str(error)}))
        raise
    if as_json:
        print(json.dumps(directed.to_dict()))
    else:
        print(_summary(directed), *(f"Wrote {path}" for path in paths), sep="\n")
        if not paths:
            print("Give --out DIR to watch it.")


def _summary(directed: Directed) -> str:
    record = directed.to_dict()
    start_s, end_s, samples = record["times_s"][0], record["times_s"][-1], record["samples"]
    lines = [f"Generated {' and '.join(directed.actors)} from {start_s:g} to {end_s:g} s, the best of {samples}."]
    for one in directed.answers:
        lines.append(f"{one.at_s:7.2f} s  {one.who} {one.text!r}")  # which escapes what a terminal would obey
        lines.append(f"{'':11}{one.outcome} ({one.samples_met} of {samples} samples); read as {one.reading}")
    if rules := record["rules"]:
        lines.append(f"By the game's rules the score is {rules['score']:g}; it was {rules['score_before']:g}.")
    return "\n".join(lines)
