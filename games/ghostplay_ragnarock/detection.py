"""Telling a Ragnarock map from a Beat Saber v2 map, which has the same structure, by a vote over its contents.

Runes are Ragnarock's notes. A `Bundle` gives access to the files in a map's folder or zip.
"""

from contextlib import suppress
from pathlib import Path

from ghostplay import GhostplayError
from ghostplay.reading import Bundle, Entry, entries, number, open_bundle, parse, peek, text
from ghostplay_ragnarock.reading import INFO_NAME, LENGTH_KEY, list_difficulties

_BEAT_SABER_CONFIDENCE = 0.9  # what the Beat Saber reader returns for any info.dat with this structure
_CONFIDENCE_PER_VOTE = 0.03
_DAMAGED_CONFIDENCE = 0.5

_MAX_DIFFICULTIES = 3
_MIN_NOTES_FOR_VOTE = 30
_NOTES_WEIGHT = 2
_RUNE_ATTRIBUTES = 1, 0, 1  # the row, type and cut direction that Ragnarock's editor gives every rune


def recognise_map(path: Path) -> float:
    """Return the confidence, from 0 to 1, that a path is a Ragnarock map.

    The game with the highest confidence gets to read the path. So the result is above Beat Saber's if the votes add up
    to more than 0, and just below it if they cancel out. It is 0 if they favour Beat Saber, or if there is no clue at
    all.

    A damaged info.dat that has Ragnarock's song length key still gets some confidence, so that reading it can say what
    is wrong.
    """
    content = peek(path, INFO_NAME)
    if "_difficultyBeatmap" not in content and LENGTH_KEY not in content:
        return 0.0
    try:
        with open_bundle(path, INFO_NAME) as bundle:
            votes = _collect_votes(bundle)
    except (GhostplayError, OSError):
        return _DAMAGED_CONFIDENCE if f'"{LENGTH_KEY}"' in content else 0.0
    if sum(votes) < 0 or not any(votes):
        return 0.0
    is_unanimous = min(votes) >= 0
    return min(_BEAT_SABER_CONFIDENCE + _CONFIDENCE_PER_VOTE * (sum(votes) + is_unanimous - 0.5), 1.0)


def _collect_votes(bundle: Bundle) -> list[int]:
    """Return a vote for each clue in a map: positive for Ragnarock, negative for Beat Saber, and 0 for neither.

    Beat Saber's environments have names that end in "Environment". Only Ragnarock's info.dat has a song length and
    `_explicit`, and it lists at most three difficulties. The notes of the last difficulty are read too, unless Beat
    Saber already leads by more than they could make up.
    """
    info = bundle.parse(bundle.info_name)
    listings = list_difficulties(info)
    environment = text(info, "_environmentName")
    votes = [
        -1 if environment.endswith("Environment") else int(bool(environment)),
        int(number(info, LENGTH_KEY) > 0),
        int("_explicit" in info),
        -int("_allDirectionsEnvironmentName" in info),
        -int(len(listings) > _MAX_DIFFICULTIES),
    ]
    listed_names = [text(listing, "_beatmapFilename") for listing in listings]
    file_names = [name for name in listed_names if name in bundle]
    could_still_win = sum(votes) + _NOTES_WEIGHT >= 0
    if file_names and could_still_win:
        with suppress(GhostplayError):
            beatmap = parse(bundle.read(file_names[-1]), lambda _: None)
            votes.append(_vote_on_notes(beatmap))
    return votes


def _vote_on_notes(beatmap: Entry) -> int:
    """Return a vote from one difficulty's notes: positive for Ragnarock, and negative for Beat Saber.

    Runes differ only in column, but Beat Saber's notes also differ in row, colour and direction. The vote is 0 if the
    notes are too few to tell, or all in one column. A file in Beat Saber's v3 format outweighs every other clue.
    """
    if "_notes" not in beatmap:
        is_beat_saber_v3 = "colorNotes" in beatmap
        return -3 * _NOTES_WEIGHT if is_beat_saber_v3 else 0
    notes = entries(beatmap, "_notes")
    attributes = {(number(note, "_lineLayer"), number(note, "_type"), number(note, "_cutDirection")) for note in notes}
    if len(attributes) > 1:
        return -_NOTES_WEIGHT
    if len(notes) < _MIN_NOTES_FOR_VOTE or len({number(note, "_lineIndex") for note in notes}) < 2:
        return 0
    return _NOTES_WEIGHT if attributes == {_RUNE_ATTRIBUTES} else 1
