"""An experiment that has been checked, and its jobs."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from ghostplay._dataset.shelf import CACHE_NAME, first_of, shelved
from ghostplay._errors import GhostplayError, unknown
from ghostplay._experiments.clones import OnReplays
from ghostplay._experiments.config import Experiment, Variant, read_experiment, variants_of
from ghostplay._experiments.jobs import Job
from ghostplay._experiments.pairs import OnMaps, Pair
from ghostplay._experiments.prediction import real_variants, references_of
from ghostplay._experiments.store import Store
from ghostplay._files import files_in
from ghostplay._inputs import fingerprint
from ghostplay._model.level import Level
from ghostplay._registry.compose import Composer
from ghostplay._registry.document import Document
from ghostplay._registry.games import game_for_most
from ghostplay._registry.structure import structure
from ghostplay._rollout import Rig, roll_out

_RIGS_KEPT = 4096


@frozen
class Plan:
    name: str
    experiment: Experiment
    variants: Sequence[Variant]
    composers: Sequence[Composer]  # one for each variant
    real: Sequence[int]  # the variants that stand in for people, which all play alike
    references: Mapping[str, Mapping[str, Rig]]  # by tracker, and by their name in the table

    @property
    def out(self) -> Path:
        return self.experiment.out or Path("out", self.name)

    @contextmanager
    def pairs(self, workers: int, *, in_out: bool) -> Iterator[OnMaps | OnReplays]:
        composer, cache = self.composers[0], self.out / CACHE_NAME if in_out else None
        with shelved(self.experiment.maps, composer.component("game"), cache, workers) as shelf:
            if self.experiment.replays:
                yield OnReplays(self.experiment, composer.usual, shelf, self.out / "clones", composer.usual.ladder)
            else:
                yield OnMaps(self.experiment, composer, shelf)

    def try_out(self, pairs: OnMaps | OnReplays) -> None:
        """Each variant plays one chunk, which shows missing weights or a misnamed reward term."""
        pair = next((pair for pair in pairs if pair.level), None)
        if pair is None or pair.level is None:
            first = next((f"; {pair.error}" for pair in pairs), "")
            raise GhostplayError(
                f"{(*self.experiment.replays, *self.experiment.maps)[0]}: nothing can be played{first}"
            )
        for composer in self.composers:
            rig = (
                pair.rig(composer)
                if pair.rig and not self.experiment.replays
                else composer.rig(composer.recipe.players[0])
            )
            roll_out(rig, pair.level, np.random.default_rng(0), until_s=min(pair.level.first_s, 0))

    def count(self, pairs: OnMaps | OnReplays) -> int:
        """The number of jobs."""
        references = sum(map(len, self.references.values()))
        plays = len(pairs) * len(self.variants) + (references and references * pairs.count_levels())
        return plays * len(self.experiment.seeds)

    def jobs(self, pairs: OnMaps | OnReplays, store: Store) -> Iterator[Job]:
        """Book every row, and yield the jobs that are not done."""
        version, level_key = metadata.version("ghostplay"), functools.lru_cache(maxsize=1)(fingerprint)

        @functools.lru_cache(maxsize=_RIGS_KEPT)
        def rigged(rigging: Callable[[Composer], Rig], variant: int) -> tuple[Rig, str]:
            rig = rigging(self.composers[variant])
            return rig, fingerprint(version, rig)

        def booked(pair: Pair, level: Level, rig: Rig, rig_key: str, variant: int | None) -> Iterator[Job]:
            span_s = pair.from_s, self.experiment.until_s or np.inf
            for seed in self.experiment.seeds:
                key = fingerprint(level_key(level), rig_key, seed, span_s)
                if store.book(key, _labels(pair) | {"variant": variant, "seed": seed}):
                    yield Job(key=key, rig=rig, level=level, seed=seed, span_s=span_s)

        references = {
            name: (rig, fingerprint(version, rig)) for by in self.references.values() for name, rig in by.items()
        }
        met = set()
        for pair in pairs:
            if pair.level is None or pair.rig is None:
                store.book(None, _labels(pair), pair.error)
                continue
            for variant in range(len(self.variants)):
                yield from booked(pair, pair.level, *rigged(pair.rig, variant), variant)
            if references and (pair.hash, pair.level.id) not in met:
                met.add((pair.hash, pair.level.id))
                for name, keyed in references.items():
                    yield from booked(
                        evolve(pair, player=name, from_s=-np.inf, real_share=None), pair.level, *keyed, None
                    )


def _labels(pair: Pair) -> dict[str, object]:
    names = "path", "title", "hash", "player", "real_share"
    return {name: getattr(pair, name) for name in names} | {"level": pair.level.id if pair.level else ""}


def read_plan(path: Path, registry: Document, changes: Document) -> Plan:
    """Every name and setting is checked here, in every variant."""
    document = read_experiment(path) | changes
    experiment, variants = structure(document, Experiment), variants_of(document)
    for key in "maps", "replays":
        for index, one in enumerate(getattr(experiment, key)):
            if not one.exists():
                raise document.fault((key, str(index)), f"{one}: no such file or folder")
    samples = files_in(experiment.replays) if experiment.replays else first_of(experiment.maps)
    game = game_for_most(samples, registry, experiment.game, is_replay=bool(experiment.replays))
    composers = [_composer(registry, game, variant, document) for variant in variants]
    for composer in composers:
        for index, name in enumerate(experiment.players or composer.recipe.players):
            if name not in registry.at("players").values and experiment.players:
                raise document.fault(("players", str(index)), unknown("player", name, registry.at("players").values))
            composer.rig(name)
    real = real_variants(experiment, variants, composers, document)
    simulating = next(one for number, one in enumerate(composers) if number not in real)
    return Plan(path.stem, experiment, variants, composers, real, references_of(experiment, simulating, document))


def _composer(registry: Document, game: str, variant: Variant, document: Document) -> Composer:
    try:
        return Composer.of(registry, game, variant.preset, variant.choices)
    except GhostplayError as error:
        raise document.fault(("sweep", "preset") if "preset" in variant.labels else ("preset",), str(error)) from None
