"""Running an experiment into its folder."""

import json
from contextlib import ExitStack, closing
from typing import Any

from ghostplay._config.setups import combine_setups
from ghostplay._experiments.analysis import summarise
from ghostplay._experiments.clones import OnReplays
from ghostplay._experiments.jobs import JobResult, play
from ghostplay._experiments.page import render
from ghostplay._experiments.plan import Plan
from ghostplay._experiments.record import CONFIG_NAME, FORMAT_VERSION, RESOLVED_NAME, variant_setups, write_record
from ghostplay._experiments.store import open_store
from ghostplay._experiments.table import TABLE_NAME, write_table
from ghostplay._play.scheduler import Lost, Progress, Scheduler
from ghostplay._util.outputs import adopt

_SUMMARY_NAME = "summary.json"
_PAGE_NAME = "summary.html"
_RESULT_NAMES = RESOLVED_NAME, TABLE_NAME, _SUMMARY_NAME, _PAGE_NAME


def run_plan(plan: Plan, scheduler: Scheduler, progress: Progress | None) -> tuple[dict[str, Any], int]:
    """Return the summary, and the number of jobs that were played."""
    played = 0
    with ExitStack() as stack:
        store = stack.enter_context(open_store(plan.out, plan.names))
        adopt(plan.output, [CONFIG_NAME, *_RESULT_NAMES])
        plan.output.check(_RESULT_NAMES)
        pairs = stack.enter_context(plan.pairs(scheduler.workers, in_out=True))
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
        with plan.output.staging() as scratch:
            write_table(scratch, store, plan.variants, plan.metrics[0])
        found, points = summarise(plan, store, people)
        for variant, setup in zip(found["variants"], setups, strict=True):
            variant["setup"] = setup.to_dict()
        summary = {"format_version": FORMAT_VERSION, "setup": combine_setups(setups).to_dict(), **found}
        summary_json = json.dumps(summary, indent=1).encode("ascii")
        plan.output.save({_SUMMARY_NAME: summary_json, _PAGE_NAME: render(summary, points)})
    return summary, played
