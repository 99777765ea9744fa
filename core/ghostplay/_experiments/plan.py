"""An experiment that has been checked, and its jobs."""

import functools
import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, frozen

from ghostplay._config.code import plugins_behind, reuse_key
from ghostplay._config.document import Document, document_of
from ghostplay._config.factory import ComponentFactory
from ghostplay._config.games import game_for_most
from ghostplay._config.instances import Instance
from ghostplay._config.options import sample_of
from ghostplay._config.structure import paths_in, structure
from ghostplay._experiments.clones import OnReplays
from ghostplay._experiments.config import Experiment, Variant, apply_extends, blaming_key, variants_of
from ghostplay._experiments.jobs import Job
from ghostplay._experiments.metrics import metrics_of
from ghostplay._experiments.naming import PublicNames
from ghostplay._experiments.pairs import OnMaps, Pair
from ghostplay._experiments.prediction import real_variants, references_of
from ghostplay._experiments.store import Store
from ghostplay._play.map_index import CACHE_NAME, index_maps
from ghostplay._play.runs import RunSpec, play_run, specs_for
from ghostplay._prediction.simulating import match_levels
from ghostplay._prediction.tables import Entry, read_scores
from ghostplay._roles.agent import Agent
from ghostplay._roles.metric import Metric, PairedMetric
from ghostplay._types.level import Level, LevelSet
from ghostplay._types.scores import Scores
from ghostplay._util.errors import FileError, unknown
from ghostplay._util.files import AnyPath, files_in
from ghostplay._util.fingerprints import fingerprint
from ghostplay._util.outputs import Output

_AGENTS_KEPT = 4096
_LAST_SWING_S = 1.0


@frozen
class Plan:
    name: str
    experiment: Experiment
    maps: Sequence[Path | LevelSet]  # the experiment's, of which the caller may have read some
    variants: Sequence[Variant]
    factories: Sequence[ComponentFactory]  # one for each variant
    real: Sequence[int]  # the variants that stand in for people, which all play alike
    references: Mapping[str, Mapping[str, Agent]]  # by tracker, and by their name in the table
    entries: Sequence[Entry]  # of the experiment's `scores`
    project: Path  # the folder of the experiment's file
    names: PublicNames
    inputs: Sequence[Path]  # the experiment's files, and all that they name
    metrics: Sequence[Mapping[str, Metric]]  # for each variant, by name

    @property
    def out(self) -> Path:
        return self.experiment.out or Path("out", self.name)

    @property
    def output(self) -> Output:
        """The run's folder. Running again is how a run resumes, so its own files are always replaced."""
        return Output(self.out, "experiment", overwrite=True, inputs=self.inputs)

    @contextmanager
    def pairs(self, workers: int, *, in_out: bool) -> Iterator[OnMaps | OnReplays]:
        factory, cache = self.factories[0], self.out / CACHE_NAME if in_out else None
        with index_maps(self.maps, factory.component("game"), cache, workers) as index:
            if self.experiment.replays:
                agents = factory.usual.agents
                code = reuse_key(plugins_behind(agents))
                compares = any(isinstance(metric, PairedMetric) for metric in self.metrics[0].values())
                folder = self.out / "clones"
                yield OnReplays(self.experiment, factory.usual, index, folder, agents, code, self.names, compares)
            else:
                yield OnMaps(self.experiment, factory, index)

    def try_out(self, pairs: OnMaps | OnReplays) -> None:
        """Each variant plays one chunk, which shows missing weights or a misnamed reward term."""
        pair = next((pair for pair in pairs if pair.level and not pair.level.goal_kinds), None)  # none declines these
        pair = pair or next((pair for pair in pairs if pair.level), None)
        if pair is None or pair.level is None:
            first = next((f"; {pair.error}" for pair in pairs), "")
            raise FileError(f"{(*self.experiment.replays, *self.experiment.maps)[0]}: nothing can be played{first}")
        for factory in self.factories:
            agent = (
                factory.agent(factory.recipe.players[0])
                if pair.profile
                else pairs.make_agent(pair.player, None, factory)
            )
            play_run(RunSpec(agent, pair.level, (0,), until_s=min(pair.level.first_s, 0)))

    def people(self, pairs: OnMaps | OnReplays) -> Scores | None:
        """The rows of the experiment's `scores`, with levels named as in its results."""
        if not self.entries:
            return None
        scores, levels = match_levels(self.entries, pairs.index, self.factories[0])
        if not levels:
            raise FileError(f"{self.experiment.scores}: none of its maps is among the experiment's")
        return scores

    def count(self, pairs: OnMaps | OnReplays) -> int:
        """The number of jobs."""
        references = sum(map(len, self.references.values()))
        plays = len(pairs) * len(self.variants) + (references and references * pairs.count_levels())
        return plays * len(self.experiment.seeds)

    def jobs(self, pairs: OnMaps | OnReplays, store: Store) -> Iterator[Job]:
        """Add every row to the store, and yield the jobs that are not done."""
        level_key = functools.lru_cache(maxsize=1)(fingerprint)
        code_key = functools.cache(reuse_key)

        def key_of(*components: object) -> str:
            return fingerprint(components, code_key(plugins_behind(*components)))

        @functools.lru_cache(maxsize=_AGENTS_KEPT)
        def agent_for(player: str, profile: Path | None, variant: int) -> tuple[Agent, str]:
            agent = pairs.make_agent(player, profile, self.factories[variant])
            # No fingerprint shows all that an instance holds, so its plays are never taken as done.
            if self.factories[variant].has_instances or any(isinstance(name, Instance) for name in self.metrics[0]):
                return agent, secrets.token_hex()
            return agent, key_of(agent, self.metrics[variant])

        def new_jobs(pair: Pair, level: Level, agent: Agent, agent_key: str, variant: int | None) -> Iterator[Job]:
            span_s = pair.from_s, self.experiment.until_s or np.inf
            metrics = {} if variant is None else self.metrics[variant]
            real_key = pair.real and fingerprint(pair.real.motion, pair.real.recorded)
            for seed in self.experiment.seeds:
                key = fingerprint(level_key(level), agent_key, seed, span_s, real_key)
                if store.add_row(key, _labels(pair) | {"variant": variant, "seed": seed}):
                    # A playtest's first run, with one seed in every variant, so that their results pair up.
                    (spec,) = specs_for(agent, level, seed=seed, with_motion=1)
                    spec = evolve(spec, until_s=span_s[1] + _LAST_SWING_S)
                    yield Job(key=key, spec=spec, span_s=span_s, metrics=metrics, real=pair.real)

        has_instances = any(factory.has_instances for factory in self.factories)
        references = {
            name: (agent, secrets.token_hex() if has_instances else key_of(agent))
            for agents in self.references.values()
            for name, agent in agents.items()
        }
        met = set()
        for pair in pairs:
            if pair.level is None:
                store.add_row(None, _labels(pair), pair.error)
                continue
            for variant in range(len(self.variants)):
                yield from new_jobs(pair, pair.level, *agent_for(pair.player, pair.profile, variant), variant)
            if references and (pair.hash, pair.level.id) not in met:
                met.add((pair.hash, pair.level.id))
                for name, keyed in references.items():
                    yield from new_jobs(
                        evolve(pair, player=name, from_s=-np.inf, real_share=None, real=None), pair.level, *keyed, None
                    )


def _labels(pair: Pair) -> dict[str, object]:
    names = "path", "title", "hash", "player", "real_share"
    return {name: getattr(pair, name) for name in names} | {"level": pair.level.id if pair.level else ""}


def read_plan(config: AnyPath | Mapping[str, Any], registry: Document, changes: Document) -> Plan:
    """Read an experiment, and check every name and setting in every variant."""
    path = None if isinstance(config, Mapping) else Path(config)
    document, config_files = apply_extends(document_of(config), (path.resolve(),) if path else ())
    document |= changes
    listed = given if isinstance(given := document.values.get("maps"), list) else []
    loaded = {index: map for index, map in enumerate(listed) if isinstance(map, LevelSet)}
    if loaded:
        document |= Document({"maps": [map.path if isinstance(map, LevelSet) else map for map in listed]})
    experiment, variants = structure(document, Experiment), variants_of(document)
    maps = [loaded.get(index, one) for index, one in enumerate(experiment.maps)]
    for key, sources in ("maps", maps), ("replays", experiment.replays):
        for index, one in enumerate(sources):
            if isinstance(one, Path) and not one.exists():
                raise document.fault((key, str(index)), f"{one}: no such file or folder")
    samples = files_in(experiment.replays) if experiment.replays else sample_of(maps)
    game = game_for_most(samples, registry, document.values.get("game"), is_replay=bool(experiment.replays))
    with blaming_key(document, *(("sweep", "preset") if "preset" in experiment.sweep else ("preset",))):
        factories = [ComponentFactory.of(registry, game, variant.preset, variant.choices) for variant in variants]
    for factory in factories:
        for index, name in enumerate(experiment.players or factory.recipe.players):
            if name not in registry.at("players").values and experiment.players:
                raise document.fault(("players", str(index)), unknown("player", name, registry.at("players").values))
            factory.agent(name)
    real = real_variants(experiment, variants, factories, document)
    simulating = next(one for number, one in enumerate(factories) if number not in real)
    name, references = path.stem if path else "experiment", references_of(experiment, simulating, document)
    entries = [one for one in read_scores(experiment.scores) if not one.simulated] if experiment.scores else []
    project = path.parent if path else Path()
    names = PublicNames(experiment.maps, has_replays=bool(experiment.replays))
    inputs = [*config_files, *paths_in(evolve(experiment, out=None))]
    metrics = metrics_of(document, factories)
    return Plan(name, experiment, maps, variants, factories, real, references, entries, project, names, inputs, metrics)
