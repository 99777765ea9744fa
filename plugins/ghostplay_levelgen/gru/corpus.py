"""Reading folders of maps as token sequences to train on. A token stands for a chord: all the notes at one time."""

import logging
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from attrs import frozen

from ghostplay import Chord, FileError, Floats, Flow, GhostplayError, Table, read_levels
from ghostplay_levelgen.gru.network import UNKNOWN_TOKEN, encode_timings
from ghostplay_levelgen.gru.statistics import NoteStatistics

TitledLevel = tuple[str, Mapping[float, Chord]]  # the map's title, and one level's chords by time

_MIN_CHORDS = 16


class TokenSequence(NamedTuple):
    """One level, or a part of one, as the network reads it."""

    tokens: Table  # (chords,)
    timings: Floats  # (chords, timing features): the encoded time gaps around each chord

    @property
    def previous_tokens(self) -> Table:
        """The token before each one, which is the network's input."""
        return np.insert(self.tokens[:-1], 0, UNKNOWN_TOKEN)


@frozen
class Corpus:
    """The training and held-out sequences, with their vocabulary."""

    chords: Sequence[Chord]  # the vocabulary: the commonest training chords; token n is chords[n - 1]
    train: Sequence[TokenSequence]
    held_out: Sequence[TokenSequence]
    statistics: NoteStatistics  # how often the training levels use each note direction, lane and so on


def build_corpus(
    levels: Iterable[TitledLevel], vocabulary_size: int, held_out_fraction: float, flow: Flow, *, mirrored: bool
) -> Corpus | None:
    """Split levels into training and held-out sets, and tokenise them. Return None if the training set is empty.

    Args:
        levels: Each level, with its map's title.
        vocabulary_size: How many of the commonest chords get a token. The rest become UNKNOWN_TOKEN.
        held_out_fraction: The fraction of the maps to hold out. They are picked by a hash of the title, so that two
            versions of one map stay together.
        flow: The game's rules for which chords may follow which, and for mirroring a chord.
        mirrored: Add each training level again, with left and right swapped.
    """
    train: list[Mapping[float, Chord]] = []
    held_out: list[Mapping[float, Chord]] = []
    for title, level in levels:
        is_held_out = zlib.crc32(title.casefold().encode("utf-8", "replace")) < held_out_fraction * 2**32
        (held_out if is_held_out else train).append(level)
    if not train:
        return None
    statistics = NoteStatistics.from_levels(train, flow)
    if mirrored:
        train += [{time_s: flow.mirror(chord) for time_s, chord in level.items()} for level in train]
    counts = Counter(chord for level in train for chord in level.values())
    token_by_chord = {chord: token for token, (chord, _) in enumerate(counts.most_common(vocabulary_size), 1)}

    def tokenise(level: Mapping[float, Chord]) -> TokenSequence:
        times_s = sorted(level)
        tokens = [token_by_chord.get(level[time_s], UNKNOWN_TOKEN) for time_s in times_s]
        return TokenSequence(np.array(tokens), encode_timings(np.array(times_s)))

    return Corpus(list(token_by_chord), list(map(tokenise, train)), list(map(tokenise, held_out)), statistics)


def read_training_levels(folders: Sequence[Path], game: str, id_prefixes: Sequence[str]) -> Iterator[TitledLevel]:
    """Yield (map title, chords by time) for the playable levels of every map in some folders.

    A map is one song, with a level for each difficulty. A map that cannot be read is left out with a warning, and a
    level with fewer than _MIN_CHORDS chords is left out silently. If `id_prefixes` is not empty, a level's id must
    start with one of them, ignoring case.

    Raises:
        FileError: One of `folders` is not a folder.
    """
    for folder in folders:
        if not folder.is_dir():
            raise FileError(f"{folder}: is not a folder")
    prefixes = tuple(prefix.casefold() for prefix in id_prefixes) or ("",)
    paths = [path for folder in folders for path in sorted(folder.glob("[!.]*"))]
    for path in paths:
        try:
            source = read_levels(path, game=game)
        except GhostplayError as error:
            logging.getLogger("ghostplay").warning("%s; it is left out", error)
            continue
        for level in source.levels:
            # `skipped` holds the reason why a level cannot be played, if there is one.
            if level.skipped or not level.id.casefold().startswith(prefixes):
                continue
            chords = level.chords()
            if len(chords) >= _MIN_CHORDS:
                yield source.title or source.hash, chords
