"""Running an experiment into its folder."""

import json
from contextlib import closing
from typing import Any

from ghostplay._apps.experiments.analysis import summarise
from ghostplay._apps.experiments.clones import OnReplays
from ghostplay._apps.experiments.jobs import JobResult, play
from ghostplay._apps.experiments.page import render
from ghostplay._apps.experiments.plan import Plan
from ghostplay._apps.experiments.record import FORMAT_VERSION, variant_setups, write_record
from ghostplay._apps.experiments.store import open_store
from ghostplay._apps.experiments.table import write_table
from ghostplay._base.files import write_atomically
from ghostplay._config.setups import combine_setups
from ghostplay._running.scheduler import Lost, Progress, Scheduler


def run_plan(plan: Plan, scheduler: Scheduler, progress: Progress | None) -> tuple[dict[str, Any], int]:
    """Return the summary, and the number of jobs that were played."""
    played, out = 0, plan.out
    with open_store(out, plan.names) as store, plan.pairs(scheduler.workers, in_out=True) as pairs:
        plan.try_out(pairs)
        people = plan.people(pairs)
        setups = variant_setups(plan)
        write_record(plan, setups)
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
    for variant, setup in zip(found["variants"], setups, strict=True):
        variant["setup"] = setup.to_dict()
    summary = {"format_version": FORMAT_VERSION, "setup": combine_setups(setups).to_dict(), **found}
    write_atomically(out / "summary.json", json.dumps(summary, indent=1).encode("ascii"))
    write_atomically(out / "summary.html", render(summary, points))
    return summary, played
