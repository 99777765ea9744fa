"""Playing more runs where it is in doubt whether a player passes."""

from collections.abc import Callable, Sequence

from attrs import evolve

from ghostplay._play.runs import RunSpec
from ghostplay._types.result import Result
from ghostplay._types.runs import PlayerResults

_BATCH = 4  # runs that are added at once
_WIDEST_INTERVAL = 1 / 3  # eight runs that agree give a narrower one
_LOW_ENERGY = 1 / 3  # a run that passed with less than this left came close to failing
_FEW_EMPTY_MOMENTS = 6  # a run whose energy was empty no more often came close to passing


def add_extra_runs(
    players: Sequence[PlayerResults],
    spare_runs: Sequence[Sequence[RunSpec]],
    play: Callable[[Sequence[Sequence[RunSpec]]], Sequence[PlayerResults]],
) -> list[PlayerResults]:
    """Add runs in batches, until nobody's outcome is in doubt or their spare runs are used up.

    Whether a player gets more depends on their own runs alone, so neither other players nor workers change it.

    Args:
        players: The runs so far, of each player on each level.
        spare_runs: For each of `players`, the runs that may be added, in order.
        play: Plays groups of runs.
    """
    results = list(players)
    for start in range(0, max(map(len, spare_runs), default=0), _BATCH):
        doubtful = [index for index, player in enumerate(results) if is_in_doubt(player)]
        if not doubtful:
            break
        batches = play([spare_runs[index][start : start + _BATCH] for index in doubtful])
        for index, batch in zip(doubtful, batches, strict=True):
            results[index] = evolve(results[index], runs=results[index].runs + batch.runs)
    return results


def is_in_doubt(player: PlayerResults) -> bool:
    """Say whether more runs are worth playing: the runs disagree or one was close, and the interval is still wide."""
    low, high = player.pass_interval
    is_uncertain = runs_disagree(player) or any(_was_close(run.result) for run in player.runs)
    return high - low > _WIDEST_INTERVAL and is_uncertain


def runs_disagree(player: PlayerResults) -> bool:
    """Say whether the player passed some runs and failed others."""
    return 0 < player.pass_rate < 1


def _was_close(result: Result) -> bool:
    """Say whether a run nearly had the other outcome. Play goes on after a fail, so a clear one is often at zero."""
    energy = result.energy[:, 1]
    if result.failed_s is None:
        return bool((energy < _LOW_ENERGY).any())
    return 0 < int((energy == 0).sum()) <= _FEW_EMPTY_MOMENTS
