"""The `ghostplay direct` command, which generates a play (a performance of a VR level) from a script.

A script is a YAML file of timed text instructions, and of keyframes: poses that a head or hand must pass through.
Several motions are sampled, and the best is kept. The result, a `Directed`, has the motion of each actor (the player or
an opponent), and an answer for each instruction: how it was parsed, and whether the motion follows it.
"""

import json
from pathlib import Path
from typing import Annotated

import typer

from ghostplay import GhostplayError
from ghostplay_pgm.directing.directed import Directed, check_output_folder, check_video_path
from ghostplay_pgm.directing.director import direct
from ghostplay_pgm.directing.script import read_script
from ghostplay_pgm.synthesis.cameras import VIEWS


def command(
    script: Annotated[
        Path, typer.Argument(metavar="SCRIPT", help="A YAML file. docs/researchers/directing.md lists its keys.")
    ],
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same play.")] = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save a 3D page, a replay and the poses in this folder.")
    ] = None,
    video: Annotated[Path | None, typer.Option(metavar="FILE", help="Render a video as .webp, .gif or .png.")] = None,
    camera: Annotated[
        str, typer.Option(metavar="VIEW", help=f"The video's camera: {', '.join(VIEWS)}, or a position as X,Y,Z.")
    ] = "behind",
    style: Annotated[str | None, typer.Option(metavar="NAME", help="The video's style, such as neon or day.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier play or video.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")] = False,
) -> None:
    """Generate a play from a script of text and keyframes."""
    written = []
    try:
        # Check the outputs first, because generating is slow.
        inputs = [script, *read_script(script).input_paths]
        if video:
            check_video_path(video, inputs, overwrite=overwrite)
        if out:
            check_output_folder(out, inputs, overwrite=overwrite)
        directed = direct(script, seed=seed)
        if video:
            written.append(directed.render(video, camera=camera, style=style, overwrite=overwrite))
        if out:
            written += directed.save(out, overwrite=overwrite)
    except GhostplayError as error:
        if as_json:
            print(json.dumps({"path": str(script), "error": str(error)}))
        raise
    if as_json:
        print(json.dumps(directed.to_dict()))
        return
    print(_format_summary(directed))
    for path in written:
        print(f"Wrote {path}")
    if not written:
        print("Add --out DIR to watch it.")


def _format_summary(directed: Directed) -> str:
    """Describe what was generated, whether each instruction was followed, and the score if the game's rules ran."""
    record = directed.to_dict()
    times_s = record["times_s"]
    sample_count = record["samples"]
    actors = " and ".join(directed.actors)
    lines = [f"Generated {actors} from {times_s[0]:g} to {times_s[-1]:g} s, the best of {sample_count} samples."]
    for answer in directed.answers:
        lines.append(f"{answer.at_s:7.2f} s  {answer.who} {answer.text!r}")  # repr escapes terminal control codes
        outcome = f"{answer.outcome} ({answer.samples_met} of {sample_count} samples)"
        lines.append(f"{'':11}{outcome}; read as {answer.reading}")
    rules = record["rules"]  # the game's score after and before editing, or None if the play was not scored
    if rules:
        lines.append(f"Score: {rules['score']:g} (originally {rules['score_before']:g}).")
    return "\n".join(lines)
