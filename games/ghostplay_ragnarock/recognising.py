"""Telling a Ragnarock map from a Beat Saber one of the same shape, by a vote of what it holds."""

from contextlib import suppress
from pathlib import Path

from ghostplay import GhostplayError
from ghostplay.reading import Bundle, Entry, entries, number, open_bundle, parse, peek, text
from ghostplay_ragnarock.reading import INFO_NAME, LENGTH_KEY, listings_in

_EVEN, _PER_VOTE = 0.9, 0.03  # Beat Saber is this sure of any Info in that shape
_DAMAGED = 0.5
_MOST_DIFFICULTIES, _TELLING_RUNES, _NOTES_VOTE = 3, 30, 2
_RUNE = (1, 0, 1)  # the row, type and direction that the game's editor writes


def recognise_map(path: Path) -> float:
    """A damaged Info is claimed by one key, so that reading it can say what is wrong."""
    if "_difficultyBeatmap" not in (content := peek(path, INFO_NAME)) and LENGTH_KEY not in content:
        return 0.0
    try:
        with open_bundle(path, INFO_NAME) as bundle:
            votes = _votes(bundle)
    except (GhostplayError, OSError):
        return _DAMAGED * (f'"{LENGTH_KEY}"' in content)
    if sum(votes) < 0 or not any(votes):
        return 0.0
    is_unanimous = min(votes) >= 0
    return min(_EVEN + _PER_VOTE * (sum(votes) + is_unanimous - 0.5), 1.0)


def _votes(bundle: Bundle) -> list[int]:
    """Above 0 for Ragnarock, below 0 against."""
    info = bundle.parse(bundle.info_name)
    listings = listings_in(info)
    place = text(info, "_environmentName")
    votes = [
        -1 if place.endswith("Environment") else int(bool(place)),
        int(number(info, LENGTH_KEY) > 0),
        int("_explicit" in info),
        -int("_allDirectionsEnvironmentName" in info),
        -int(len(listings) > _MOST_DIFFICULTIES),
    ]
    names = [name for one in listings if (name := text(one, "_beatmapFilename")) in bundle]
    if names and sum(votes) + _NOTES_VOTE >= 0:
        with suppress(GhostplayError):
            votes.append(_vote_of(parse(bundle.read(names[-1]), lambda _: None)))
    return votes


def _vote_of(beatmap: Entry) -> int:
    """Runes differ only in their drum. Notes differ in row, colour and direction too."""
    if "_notes" not in beatmap:
        return -3 * _NOTES_VOTE * ("colorNotes" in beatmap)
    notes = entries(beatmap, "_notes")
    kinds = {(number(one, "_lineLayer"), number(one, "_type"), number(one, "_cutDirection")) for one in notes}
    if len(kinds) > 1:
        return -_NOTES_VOTE
    if len(notes) < _TELLING_RUNES or len({number(one, "_lineIndex") for one in notes}) < 2:
        return 0
    return _NOTES_VOTE if kinds == {_RUNE} else 1
