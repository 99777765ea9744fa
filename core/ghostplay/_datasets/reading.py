"""Reading a dataset."""

import json
import operator
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from ghostplay._datasets.index import INDEX_NAME, SHARDS_NAME, open_index
from ghostplay._datasets.privacy import pseudonym_of, restore
from ghostplay._datasets.shards import FRAME_HZ, LOOK_FRAMES, Arrays, Rejection, open_shard
from ghostplay._datasets.splits import SPLITS
from ghostplay._types.observation import Stream
from ghostplay._types.training_data import TrainingData
from ghostplay._util.arrays import Floats
from ghostplay._util.columns import Columns, Tabular, columns_of
from ghostplay._util.errors import ConfigError, FileError, unknown
from ghostplay._util.files import AnyPath

_FACTS = "player", "map", "level", "synthetic", "mirrored", "accuracy", "start_s", "split", "looks"
_COLUMNS = *_FACTS, "shard", "first_look"


@frozen(eq=False, kw_only=True)
class Play:
    """One play: standardised poses at FRAME_HZ, and a look at the coming objects every LOOK_FRAMES of them."""

    FRAME_HZ: ClassVar[int] = FRAME_HZ
    LOOK_FRAMES: ClassVar[int] = LOOK_FRAMES

    player: str  # a pseudonym, if the play is from a replay
    map: str  # its hash
    level: str
    synthetic: bool = field(converter=bool)
    mirrored: bool = field(converter=bool)  # a copy, left for right
    accuracy: float  # of the whole play, as recorded
    start_s: float
    split: str
    looks: int
    _shard: Path = field(repr=False)
    _first_look: int = field(repr=False)
    _streams: Mapping[str, int] = field(repr=False)

    @property
    def poses(self) -> Floats:
        """The poses, (looks * LOOK_FRAMES, 3, 7), in half precision and mapped from the disk."""
        first = self._first_look * LOOK_FRAMES
        return self._arrays().poses[first : first + self.looks * LOOK_FRAMES]

    @property
    def shares(self) -> Floats:
        """(looks,): the share of the points earned on the targets between each look and the next.

        It is NaN where there is no target, and in a dataset that did not keep them.
        """
        return self._arrays().shares[self._first_look : self._first_look + self.looks]

    def streams_at(self, looks: NDArray[np.integer[Any]], most: int) -> Mapping[str, Stream]:
        """Return the `most` soonest objects at each of some looks, given as indices.

        A stream's `due_s` is (looks, most), with inf where there is no object. Its features gain the same axes.
        """
        shard, ranks = self._arrays(), np.arange(most)
        spans = shard.looks[self._first_look : self._first_look + self.looks][looks]  # (looks, streams, 2)
        is_there = ranks < spans[..., 1:]
        rows = np.zeros((*is_there.shape, shard.objects.shape[1]), np.float32)
        rows[is_there] = shard.objects[(spans[..., :1] + ranks)[is_there]]
        due_s = np.where(is_there, rows[..., 0], np.float32(np.inf))
        return {
            name: Stream(due_s[:, index], rows[:, index, :, 1 : 1 + width])
            for index, (name, width) in enumerate(self._streams.items())
        }

    def _arrays(self) -> Arrays:
        arrays = open_shard(self._shard)
        looks, streams, _ = arrays.looks.shape
        if streams != len(self._streams) or not 0 <= self._first_look <= looks - self.looks:
            raise FileError(f"{self._shard}: is damaged: it does not hold what the index lists")
        return arrays


@frozen
class Dataset(Tabular):
    """A folder of plays to train on, which `build_dataset` and `synth_dataset` make."""

    folder: Path
    game: str
    streams: Mapping[str, int]  # the number of features, by name

    @staticmethod
    def open(folder: AnyPath) -> "Dataset":
        """Open a dataset, or raise GhostplayError if the folder holds none."""
        with _reading(Path(folder)) as index:
            game, streams = index.execute("SELECT game, streams FROM about").fetchone()
            widths = {name: int(width) for name, width in json.loads(streams or "{}").items()}
        return Dataset(Path(folder), str(game), widths)

    def plays(self, split: str | None = None, *, player: str | None = None) -> Iterator[Play]:
        """Yield the plays in the order of adding: all, or those of one `player`, or of one `split`.

        The splits are "train", "held-out", "popular" and "unused". A `player` is a Play's, or the id or the name that
        their replays give.
        """
        if split not in (None, *SPLITS):
            raise ConfigError(f"{self.folder}: {unknown('split', str(split), SPLITS)}")
        query = f"""SELECT {", ".join(_COLUMNS)} FROM plays WHERE split = coalesce(:split, split)
            AND (:player IS NULL OR player IN (:player, :pseudonym)) ORDER BY rowid"""
        wanted = {"split": split, "player": player, "pseudonym": player and pseudonym_of(player)}
        shards = self.folder.absolute() / SHARDS_NAME
        with _reading(self.folder) as index:
            for row in index.execute(query, wanted):
                facts = dict(zip(_COLUMNS, row, strict=True))
                facts |= {name: operator.index(facts[name]) for name in ("looks", "first_look")}
                yield Play(shard=shards / Path(facts.pop("shard")).name, streams=self.streams, **facts)

    def training_data(self, split: str | None = "train") -> TrainingData:
        """Return the maps and the real people of one split, or with None of all, for a trainer to record."""
        maps = set()
        people = set()
        for play in self.plays(split):
            maps.add(play.map)
            if not play.synthetic:
                people.add(play.player)
        return TrainingData(maps=maps, people=people)

    def columns(self) -> Columns:
        """Return a row for each play, with the fields of Play."""
        return columns_of(_FACTS, ([getattr(play, name) for name in _FACTS] for play in self.plays()))

    def summary(self) -> dict[str, Any]:
        """Return what `ghostplay dataset info --json` prints. Mirrored copies are not counted."""
        totals = "split, synthetic, count(*), count(DISTINCT player), count(DISTINCT map), sum(looks)"
        with _reading(self.folder) as index:
            rows = index.execute(f"SELECT {totals} FROM plays WHERE NOT mirrored GROUP BY 1, 2").fetchall()
            rejected = dict(index.execute("SELECT reason, count(*) FROM rejections GROUP BY 1 ORDER BY 2 DESC, 1"))
            splits = [
                {"split": split, "synthetic": bool(synthetic), "plays": plays, "players": players, "maps": maps}
                | {"motion_s": looks * LOOK_FRAMES / FRAME_HZ}
                for split, synthetic, plays, players, maps, looks in sorted(rows, key=lambda row: SPLITS.index(row[0]))
            ]
        return {"path": str(self.folder), "game": self.game, "splits": splits, "rejected": rejected}

    def rejections(self) -> Columns:
        """Return a row for each replay that was left out: its `file`, the `reason` in a word, and the `detail`.

        The dataset holds no path. For anyone but the user who added a replay, its `file` is a reference.
        """
        with _reading(self.folder) as index:
            rows = index.execute("SELECT file, reason, detail FROM rejections ORDER BY reason, rowid")
            stored = [Rejection(*row) for row in rows]
        return columns_of(Rejection._fields, restore(stored))


@contextmanager
def _reading(folder: Path) -> Iterator[sqlite3.Connection]:
    """SQLite takes a value of any type in any column, so a damaged one shows only when it is used."""
    try:
        with open_index(folder) as index:
            yield index
    except (AttributeError, OverflowError, TypeError, ValueError) as error:
        raise FileError(f"{folder / INDEX_NAME}: is damaged ({error})") from error
