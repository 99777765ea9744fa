"""Running an experiment into its folder."""

import json
import platform
from contextlib import closing
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from ghostplay._apps.experiments.analysis import summarise
from ghostplay._apps.experiments.clones import OnReplays
from ghostplay._apps.experiments.jobs import JobResult, play
from ghostplay._apps.experiments.page import render
from ghostplay._apps.experiments.plan import Plan
from ghostplay._apps.experiments.store import FORMAT_VERSION, open_store
from ghostplay._apps.experiments.table import write_table
from ghostplay._base.files import write_atomically
from ghostplay._config.structure import unstructure
from ghostplay._running.scheduler import Lost, Progress, Scheduler


def run_plan(plan: Plan, scheduler: Scheduler, progress: Progress | None) -> tuple[dict[str, Any], int]:
    """Return the summary, and the number of jobs that were played."""
    played, out = 0, plan.out
    with open_store(out) as store, plan.pairs(scheduler.workers, in_out=True) as pairs:
        plan.try_out(pairs)
        people = plan.people(pairs)
        _write_record(plan, out)
        if isinstance(pairs, OnReplays):
            pairs.clone(scheduler)
        total = plan.count(pairs)
        with closing(scheduler.map_isolated(play, plan.jobs(pairs, store))) as answers:
            for job, done in answers:
                store.add(
                    job.key, JobResult({"error": "its worker died every time"}, 0) if isinstance(done, Lost) else done
                )
                played += 1
                if progress:
                    progress(min(store.select("SELECT max(rowid) FROM rows").fetchone()[0], total), total)
        write_table(out, store, plan.variants)
        found, points = summarise(plan, store, people)
    summary = {"format_version": FORMAT_VERSION, **found}
    write_atomically(out / "summary.json", json.dumps(summary, indent=1).encode("ascii"))
    write_atomically(out / "summary.html", render(summary, points))
    return summary, played


def _write_record(plan: Plan, out: Path) -> None:
    """config.yaml can be run again. resolved.json has every setting that it leaves to the registry."""
    config = {key: value for key, value in unstructure(plan.experiment).items() if value not in (None, "", [], {})}
    write_atomically(
        out / "config.yaml", yaml.safe_dump(config, allow_unicode=True, sort_keys=False).encode("utf-8", "replace")
    )
    variants = [
        {"labels": variant.labels, "components": factory.names}
        | {
            "players": {
                name: unstructure(factory.agent(name)) for name in plan.experiment.players or factory.recipe.players
            }
        }
        for variant, factory in zip(plan.variants, plan.factories, strict=True)
    ]
    resolved = {
        "format_version": FORMAT_VERSION,
        "python": platform.python_version(),
        "system": platform.platform(),
        "packages": dict(sorted((one.name, one.version) for one in metadata.distributions() if one.name)),
        "seeds": plan.experiment.seeds,
        "variants": variants,
    }
    write_atomically(out / "resolved.json", json.dumps(resolved, indent=1).encode("ascii"))
