"""The example and written maps have what BeatSaver's validator requires."""

import json

import pytest
from attrs import evolve

import ghostplay
from ghostplay_beatsaber.game import BeatSaber
from support.maps import EXAMPLE

INFO_KEYS = """_version _songName _songSubName _songAuthorName _levelAuthorName _beatsPerMinute _songTimeOffset _shuffle
_shufflePeriod _previewStartTime _previewDuration _songFilename _coverImageFilename _environmentName
_difficultyBeatmapSets"""
LEVEL_KEYS = """version bpmEvents rotationEvents colorNotes bombNotes obstacles sliders burstSliders waypoints
basicBeatmapEvents colorBoostBeatmapEvents lightColorEventBoxGroups lightRotationEventBoxGroups
lightTranslationEventBoxGroups vfxEventBoxGroups _fxEventsCollection basicEventTypesWithKeywords
useNormalEventsAsCompatibleEvents"""


def write_example(folder, **changes):
    BeatSaber().write(evolve(ghostplay.read_levels(EXAMPLE), **changes), folder)
    return folder


@pytest.mark.parametrize("name", ["Info.dat", "EasyStandard.dat", "HardStandard.dat", "ExpertStandard.dat"])
def test_every_required_key_is_there(tmp_path, name):
    required = set((INFO_KEYS if name == "Info.dat" else LEVEL_KEYS).split())
    for folder in EXAMPLE, write_example(tmp_path / "map"):
        assert required - json.loads((folder / name).read_bytes()).keys() == set()


@pytest.mark.parametrize(
    ("title", "author", "expected"),
    [("🎵" * 60, "Zoë", ["🎵" * 48, "Zoë"]), ("Song", "a" * 120, ["S", "a" * 99]), (" ", "Zoë", ["Untitled", "Zoë"])],
    ids=["emoji", "long author", "blank"],
)
def test_title_and_author_fit_in_100_utf16_units(tmp_path, title, author, expected):
    info = json.loads((write_example(tmp_path / "map", title=title, author=author) / "Info.dat").read_bytes())
    expected_title, expected_author = expected
    assert info["_songName"] == expected_title
    assert info["_levelAuthorName"] == expected_author
