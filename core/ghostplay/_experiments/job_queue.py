"""Listing an experiment's jobs, and skipping those whose results are stored already.

A job is one simulated player's attempt at one level, with one random seed and one variant (a combination of the
settings that the experiment compares). Its key is a hash of all that its result depends on: the level, the agent and
its code, the metrics and the seed. An agent is a simulated player with the components (game, motion generator and so
on) that play for it.
"""

import functools
import secrets
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from attrs import evolve

from ghostplay._config.code_hash import plugin_packages_of, reuse_key
from ghostplay._config.instances import Instance
from ghostplay._experiments.jobs import Job
from ghostplay._experiments.pairs import Pair
from ghostplay._experiments.plan import Pairs, Plan
from ghostplay._experiments.store import Store
from ghostplay._play.runs import make_run_specs
from ghostplay._roles.agent import Agent
from ghostplay._util.fingerprints import fingerprint

_AGENT_CACHE_SIZE = 4096
_LAST_SWING_S = 1.0  # a run goes on this long after the scored time span, to finish its last swing


def queue_jobs(plan: Plan, pairs: Pairs, store: Store) -> Iterator[Job]:
    """Add a row to the store for every job of the experiment, and yield the jobs that have no result yet.

    Each (player, level) pair has a job for each variant and seed. A map or a replay that cannot be used arrives as a
    pair with no level, and gets one row with its error.

    An experiment that tests models for predicting people's scores may also name reference players: extra simulated
    players whose scores those models learn from. Each has a job for each level and seed, and belongs to no variant.
    """
    level_key = functools.lru_cache(maxsize=1)(fingerprint)
    code_key = functools.cache(reuse_key)

    def components_key(*components: object, has_instances: bool) -> str:
        """Hash components and their code, or return a random key if the user gave any as an object and not by name."""
        if has_instances:  # a hash may miss an object's state, so its results are never reused
            return secrets.token_hex()
        return fingerprint(components, code_key(plugin_packages_of(*components)))

    @functools.lru_cache(maxsize=_AGENT_CACHE_SIZE)
    def make_agent(player: str, profile: Path | None, variant: int) -> tuple[Agent, str]:
        """Return a player's agent in one variant, and its hash. `profile` is the file of a player fitted to replays."""
        factory = plan.factories[variant]
        agent = pairs.make_agent(player, profile, factory)
        has_instances = factory.has_instances or any(isinstance(name, Instance) for name in plan.metrics[0])
        return agent, components_key(agent, plan.metrics[variant], has_instances=has_instances)

    def queue_seeds(pair: Pair, agent: Agent, agent_key: str, variant: int | None) -> Iterator[Job]:
        """Add a row for each seed, and yield the jobs that are not done. `variant` is None for a reference player."""
        assert pair.level is not None
        end_s = plan.experiment.until_s or np.inf
        span_s = pair.from_s, end_s
        metrics = {} if variant is None else plan.metrics[variant]
        real_key = pair.real and fingerprint(pair.real.motion, pair.real.recorded)
        for seed in plan.experiment.seeds:
            key = fingerprint(level_key(pair.level), agent_key, seed, span_s, real_key)
            needs_playing = store.add_row(key, _row_labels(pair) | {"variant": variant, "seed": seed})
            if needs_playing:
                # One run, which keeps its motion. Every variant gets the same seed, so that their results pair up.
                (spec,) = make_run_specs(agent, pair.level, seed=seed, with_motion=1)
                spec = evolve(spec, until_s=end_s + _LAST_SWING_S)
                yield Job(key=key, spec=spec, span_s=span_s, metrics=metrics, real=pair.real)

    any_has_instances = any(factory.has_instances for factory in plan.factories)
    references = [
        (name, agent, components_key(agent, has_instances=any_has_instances))
        for agents in plan.references.values()
        for name, agent in agents.items()
    ]
    seen_levels = set()
    for pair in pairs:
        if pair.level is None:
            store.add_row(None, _row_labels(pair), pair.error)
            continue
        for variant in range(len(plan.variants)):
            agent, agent_key = make_agent(pair.player, pair.profile, variant)
            yield from queue_seeds(pair, agent, agent_key, variant)
        # Several pairs can share a level, which the reference players need to play only once.
        if references and (pair.hash, pair.level.id) not in seen_levels:
            seen_levels.add((pair.hash, pair.level.id))
            for name, agent, agent_key in references:
                reference_pair = evolve(pair, player=name, from_s=-np.inf, real_share=None, real=None)
                yield from queue_seeds(reference_pair, agent, agent_key, variant=None)


def _row_labels(pair: Pair) -> dict[str, object]:
    """Return the columns that say what was played. `real_share` is the fraction of the points that a person earned."""
    return {
        "path": pair.path,
        "title": pair.title,
        "hash": pair.hash,
        "level": pair.level.id if pair.level else "",
        "player": pair.player,
        "real_share": pair.real_share,
    }
