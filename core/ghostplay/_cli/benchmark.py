"""`ghostplay benchmark`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import ghostplay
from ghostplay._benchmark.saving import PAGE_NAME
from ghostplay._benchmark.wording import headline, table_rows
from ghostplay._cli import flags
from ghostplay._cli.flag_groups import FlagGroup, expand_groups
from ghostplay._cli.terminal import ProgressBar, note, plain, print_json, show, table
from ghostplay._datasets.privacy import UNREADABLE


@expand_groups
def benchmark(
    paths: Annotated[
        list[Path], typer.Argument(metavar="REPLAYS...", help="Replays by five people or more, or folders of them.")
    ],
    maps: flags.Maps = None,
    generators: Annotated[
        list[str] | None, typer.Option("--generator", metavar="NAME", help="What to test; repeat it for several.")
    ] = None,
    metrics: Annotated[
        list[str] | None, typer.Option("--metric", metavar="NAME", help="Only this metric; repeat it for several.")
    ] = None,
    split: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Only the maps or replays whose hashes this file lists.")
    ] = None,
    unseen: Annotated[
        bool, typer.Option("--unseen", help="Leave out the maps and people that a model was trained on.")
    ] = False,
    seconds: Annotated[float, typer.Option(metavar="S", help="How much of each play is measured.")] = 60.0,
    runs: Annotated[int, typer.Option(metavar="N", help="Simulated plays for each real one.")] = 1,
    seed: flags.Seed = 0,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the results and a page here.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier benchmark in --out.")] = False,
    as_json: flags.Json = False,
    *,
    components: Annotated[dict[str, Any], FlagGroup(flags.component_options, omit=("generator",))],
    workers: flags.WorkerGroup,
) -> None:
    """Measure how human a generator is, against people's replays of the same notes."""
    with ProgressBar().shown("Playing") as progress:
        results = ghostplay.benchmark(
            paths,
            generators or (),
            maps=maps or (),
            metrics=metrics or (),
            split=split,
            unseen=unseen,
            seconds=seconds,
            runs=runs,
            seed=seed,
            out=out,
            overwrite=overwrite,
            workers=workers,
            progress=progress,
            **components,
        )
    # A damaged file inside a folder gets only a warning, as any large collection has some.
    bad_paths = [replay for replay in results.left_out if replay.reason == UNREADABLE and replay.path in paths]
    if as_json:
        content = results.to_dict()
        for generator in content["generators"]:
            print_json(generator | {"protocol": content["protocol"]})
        for replay in bad_paths:
            print_json({"path": str(replay.path), "error": replay.message})
    else:
        header, *rows = table_rows(results)
        show(
            plain(headline(results.protocol), "bold"),
            table(header, rows, numbers=slice(1, None)),
            plain("In brackets is the 95% interval. The nearer to People, the more human.", "dim"),
        )
    if out:
        note(f"The page is {out / PAGE_NAME}")
    if bad_paths:
        raise typer.Exit(2)
