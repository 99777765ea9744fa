"""Moving a passage along the song changes none of its suspects."""

from collections import Counter

import numpy as np
import pytest

from ghostplay_beatsaber.game import BeatSaber
from support.maps import bomb, level_of, note, wall, write_map


def random_passage(rng):
    """Return objects on sixteenths of a beat, whose gaps at round tempos meet many thresholds exactly."""
    beats = np.cumsum(rng.choice([0, 1, 2, 4, 4, 4, 6, 8, 8, 12, 16], 150)) / 16

    def cell():
        return int(rng.integers(4)), int(rng.integers(3))

    return {
        "notes": [note(beat, *cell(), int(rng.integers(2)), int(rng.integers(9))) for beat in beats.tolist()],
        "bombNotes": [bomb(beat + int(rng.integers(5)) / 8, *cell()) for beat in beats[::5].tolist()],
        "obstacles": [wall(beat, int(rng.integers(1, 5)) / 4, int(rng.integers(3)), 2) for beat in beats[::8].tolist()],
    }


def suspects_from(folder, passage, bpm, start_beat):
    moved = {name: [item | {"b": item["b"] + start_beat} for item in items] for name, items in passage.items()}
    level = level_of(write_map(folder, about={"bpm": bpm, "offset": 0}, **moved))
    return Counter(
        (suspect.kind, suspect.at_least, round(level.beat_at(suspect.start_s) - start_beat + 1e-6, 3))
        for suspect in BeatSaber().suspects(level)
    )


@pytest.mark.parametrize("bpm", [75, 100, 120, 125, 150, 175, 187.5, 200, 225, 250, 300])
def test_a_passage_has_the_same_suspects_anywhere(tmp_path, bpm):
    rng = np.random.default_rng(int(bpm))
    passage = random_passage(rng)
    expected = suspects_from(tmp_path, passage, bpm, 16)
    for start_beat in rng.uniform(16, 1000, 4).tolist():
        assert suspects_from(tmp_path, passage, bpm, start_beat) == expected
