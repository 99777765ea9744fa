"""A folder of maps as texts."""

import logging
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from attrs import frozen

from ghostplay import Chord, FileError, Floats, Flow, GhostplayError, Table, read_levels
from ghostplay_levelgen.gru.habits import Habits
from ghostplay_levelgen.gru.network import OTHER, timings_of

Titled = tuple[str, Mapping[float, Chord]]

_FEWEST_CHORDS = 16


class Text(NamedTuple):
    letters: Table
    timings: Floats

    @property
    def earlier(self) -> Table:
        """The letter before each."""
        return np.insert(self.letters[:-1], 0, OTHER)


@frozen
class Corpus:
    chords: Sequence[Chord]  # the commonest in the texts to train on
    train: Sequence[Text]
    held_out: Sequence[Text]
    habits: Habits


def corpus_of(
    levels: Iterable[Titled], most_chords: int, held_out_share: float, flow: Flow, *, mirrored: bool
) -> Corpus | None:
    """Whole maps are held out, by their title, so that two versions of one stay together. None if none is left."""
    split: dict[bool, list[Mapping[float, Chord]]] = {False: [], True: []}
    for title, chords in levels:
        split[zlib.crc32(title.casefold().encode("utf-8", "replace")) < held_out_share * 2**32].append(chords)
    if not split[False]:
        return None
    habits = Habits.of(split[False], flow)
    if mirrored:
        split[False] += [{time_s: flow.mirror(chord) for time_s, chord in chords.items()} for chords in split[False]]
    counts = Counter(chord for chords in split[False] for chord in chords.values())
    letters = {chord: letter for letter, (chord, _) in enumerate(counts.most_common(most_chords), 1)}

    def text(chords: Mapping[float, Chord]) -> Text:
        times_s = sorted(chords)
        return Text(np.array([letters.get(chords[time_s], OTHER) for time_s in times_s]), timings_of(np.array(times_s)))

    return Corpus(list(letters), [*map(text, split[False])], [*map(text, split[True])], habits)


def levels_in(folders: Sequence[Path], game: str, ids: Sequence[str]) -> Iterator[Titled]:
    for folder in folders:
        if not folder.is_dir():
            raise FileError(f"{folder}: is not a folder")
    for path in (path for folder in folders for path in sorted(folder.glob("[!.]*"))):
        try:
            source = read_levels(path, game=game)
        except GhostplayError as error:
            logging.getLogger("ghostplay").warning("%s; it is left out", error)
            continue
        for level in source.levels:
            is_wanted = not level.skipped and level.id.casefold().startswith(tuple(map(str.casefold, ids)) or "")
            if is_wanted and len(chords := level.chords()) >= _FEWEST_CHORDS:
                yield source.title or source.hash, chords
