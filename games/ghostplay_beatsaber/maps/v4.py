"""Beatmap schema v4, whose objects point into lists of shared data, and whose tempo is in the audio data."""

from collections.abc import Mapping

import numpy as np

from ghostplay import FileError
from ghostplay.reading import Entry, entries, number, numbers
from ghostplay_beatsaber.maps import v3
from ghostplay_beatsaber.maps.chart import TEMPO_RANGE, Chart, table
from ghostplay_beatsaber.maps.njs import read_njs_changes
from ghostplay_beatsaber.maps.turns import turns_of
from ghostplay_beatsaber.tempo import Tempo

KEYS = {"colorNotesData", "bombNotesData", "obstaclesData", "njsEvents"}

_NOTES = "colorNotesData"


def read_chart(document: Entry, tempo: Tempo) -> Chart:
    """Each list is respelt as v3 has it, and read as that."""
    arcs, chains = joined(document, "arcs", "hi", _NOTES), joined(document, "chains", "i", _NOTES)
    lists = {
        "notes": joined(document, "colorNotes", "i", _NOTES),
        "bombs": joined(document, "bombNotes", "i", "bombNotesData"),
        "walls": joined(document, "obstacles", "i", "obstaclesData"),
        "arcs": _with_tails(arcs, joined(document, "arcs", "ti", _NOTES), {"tx": "x", "ty": "y", "tc": "d"}),
        "chains": _with_tails(
            chains, joined(document, "chains", "ci", "chainsData"), {"tx": "tx", "ty": "ty", "sc": "c", "s": "s"}
        ),
    }
    turns = joined(document, "spawnRotations", "i", "spawnRotationsData")
    return Chart(
        tempo=tempo,
        turns=turns_of(tempo.seconds_at(numbers(turns, "b")), numbers(turns, "r"), numbers(turns, "t") > 0),
        njs_changes=read_njs_changes(joined(document, "njsEvents", "i", "njsEventData"), tempo),
        **{
            kind: table(name, lists[kind], dtype, keys | {"yaw_deg": "r"}, tempo)
            for kind, (name, dtype, keys) in v3.LISTS.items()
        },
    )


def read_tempo(audio: Entry) -> Tempo | None:
    """From audio data of v2 or v4; None if it has no region with any length."""
    if "_regions" in audio:
        regions, rate_hz = entries(audio, "_regions"), number(audio, "_songFrequency")
        keys = "_startSampleIndex", "_endSampleIndex", "_startBeat", "_endBeat"
    else:
        regions, rate_hz, keys = entries(audio, "bpmData"), number(audio, "songFrequency"), ("si", "ei", "sb", "eb")
    spans = np.column_stack([numbers(regions, key) for key in keys])
    spans = spans[(spans[:, 1] - spans[:, 0] >= 1) & (spans[:, 3] > spans[:, 2])]
    if not len(spans):
        return None
    if rate_hz < 1:
        raise FileError(f"the song's sample rate must be above 0, not {rate_hz:g}")
    start, end, start_beat, end_beat = spans[np.argsort(spans[:, 2], kind="stable")].T
    return Tempo(
        start_beat, start / rate_hz, (60 * (end_beat - start_beat) * rate_hz / (end - start)).clip(*TEMPO_RANGE)
    )


def joined(document: Entry, name: str, index_key: str, data_name: str) -> list[Entry]:
    items, data = entries(document, name), entries(document, data_name)
    indices = numbers(items, index_key).astype(np.int64)
    if len(stray := indices[(indices < 0) | (indices >= len(data))]):
        raise FileError(f"{name} points to entry {stray[0]} of {data_name}, which has {len(data)}")
    return [item | data[index] for item, index in zip(items, indices.tolist(), strict=True)]


def _with_tails(heads: list[Entry], tails: list[Entry], keys: Mapping[str, str]) -> list[Entry]:
    return [
        head | {"b": head.get("hb"), "r": head.get("hr")} | {key: tail.get(source) for key, source in keys.items()}
        for head, tail in zip(heads, tails, strict=True)
    ]
