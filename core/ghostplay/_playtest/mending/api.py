"""The public `mend` function, which fixes a map's findings with small edits, such as turning or moving a note.

A finding is a problem that a playtest reports, from static checks or from runs (attempts at a level by simulated
players). A finding may occur at several places, and each place is fixed separately.
"""

import logging
from contextlib import suppress
from typing import Unpack

from attrs import evolve

from ghostplay._config.options import Map
from ghostplay._play.scheduler import Progress, Scheduler
from ghostplay._play.workers import Workers, open_scheduler
from ghostplay._playtest.api import PlaytestOptions
from ghostplay._playtest.extra_runs import is_in_doubt
from ghostplay._playtest.incremental import play_incrementally
from ghostplay._playtest.mending.search import LevelMender
from ghostplay._playtest.report.map_copy import read_map_files
from ghostplay._playtest.results import Playtest
from ghostplay._playtest.spec import PlaytestSpec
from ghostplay._roles.capability import require_support
from ghostplay._roles.editing import SupportsEdits
from ghostplay._types.finding import Severity
from ghostplay._types.runs import LevelResults
from ghostplay._util.errors import ConfigError, GhostplayError, blaming

log = logging.getLogger("ghostplay")


def mend(
    path: Map,
    *,
    severity: Severity = Severity.WARNING,
    workers: Workers = 1,
    progress: Progress | None = None,
    **options: Unpack[PlaytestOptions],
) -> Playtest:
    """Try small edits on each finding, and keep the smallest that removes it and introduces no other.

    No file is changed. Pass the result to `save` to write a report and a fixed copy of the map. The copy is based on
    the files as they were read here, even if the mapper has saved the map again since.

    Args:
        path: A map's folder, zip or file, `beatsaver:ID`, or what `read_levels` returned.
        severity: The minimum severity of the findings to mend. Those that the mapper marked as deliberate stay.
        workers: A number of cores, or `Ray()`.
        progress: Called after each place of a finding has been tried, with the number done and the total.
        **options: The other keyword arguments of `playtest`, except for `speed`.

    Returns:
        The playtest of the mended levels. Its `fixes` are the edits, and its findings are those that remain.

    Raises:
        GhostplayError: The map cannot be read or played, an option is wrong, or the game supports no edits.
    """
    if options.get("criteria") is not None:  # they are checked on the files, which do not have the edits yet
        raise ConfigError("mend takes no criteria; save the mended copy, and playtest that")
    spec = PlaytestSpec.from_options(path, options)
    spec.require_normal_speed("mend")
    with blaming(spec.source.path):  # puts the path in any error's message
        require_support(spec.rater.game, SupportsEdits)
    files = None
    with suppress(GhostplayError):  # the fixes can be found without a copy, and `save` says why it cannot make one
        files = read_map_files(spec.rater.game, spec.source)

    with open_scheduler(workers) as scheduler:
        # A playtest adds extra runs where it is unclear whether a player passes. They only refine the pass rates, so
        # the search for edits does without them, and they are added once the levels have been mended.
        search_spec = evolve(spec, extra_runs=0)
        played = search_spec.play(spec.levels, scheduler, with_motion=spec.runs)
        menders = [LevelMender(search_spec, results, scheduler, severity) for results in played]
        tasks = [(mender, finding, problem) for mender in menders for finding, problem in mender.list_problems()]
        for done, (mender, finding, problem) in enumerate(tasks, 1):
            mender.mend(finding, problem)
            if progress:
                progress(done, len(tasks))
        levels = [_with_extra_runs(spec, mender.results, scheduler) for mender in menders]

    mended_levels = {mender.results.id: mender.results.level for mender in menders}
    source = evolve(spec.source, levels=tuple(mended_levels.get(level.id, level) for level in spec.source.levels))
    result = evolve(spec, source=source).assemble(levels)
    if files and _has_changed_on_disk(spec):
        log.warning("%s: was saved again meanwhile; the fixes and the copy are of the earlier version", source.path)
    fixes = tuple(fix for mender in menders for fix in mender.fixes)
    return evolve(result, fixes=fixes, is_mended=True, files=files)


def _with_extra_runs(spec: PlaytestSpec, results: LevelResults, scheduler: Scheduler) -> LevelResults:
    """Return a mended level's results, with extra runs added if it is unclear whether some player passes."""
    needs_more = spec.extra_runs and any(map(is_in_doubt, results.players))
    return play_incrementally(spec, results, results.level, scheduler) if needs_more else results


def _has_changed_on_disk(spec: PlaytestSpec) -> bool:
    """Return whether the map's files have changed, or become unreadable, since `spec` was made from them."""
    try:
        return spec.rater.game.read(spec.source.path).hash != spec.source.hash
    except GhostplayError:
        return True
