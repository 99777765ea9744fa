"""A song's form, its tempo where that moves, and the learned choice of moments, on pieces whose score is known."""

import logging
import shutil

import numpy as np
import pytest

import ghostplay
from ghostplay_levelgen.curves import Curves
from support.maps import note, write_map
from support.songs import write_piece, write_song


@pytest.fixture(scope="module")
def piece(tmp_path_factory):
    beats_s = write_piece(path := tmp_path_factory.mktemp("piece") / "piece.wav")
    song = Curves().hear(path)
    return song, round(float(song.beats_at(beats_s[0] + song.lead_s)))


def test_bars_sections_and_the_same_music_are_found(piece):
    """The piece has A in bars 0 to 7, B to 15, a rest to 17, A to 25 and B to 33."""
    song, first = piece
    assert (song.bpm, song.beats_s, first % 4) == (130, None, 0)
    quiet, loud, quiet_again, loud_again = (
        next(one for one in song.sections if one.start <= first + 4 * bar < one.end) for bar in (4, 12, 23, 30)
    )
    assert quiet.label == quiet_again.label != loud.label == loud_again.label
    assert (loud.start - first, loud_again.start - first, quiet.energy < 0.6 < loud.energy) == (32, 104, True)
    assert {one.start - one.source for one in song.repeats[:2]} == {72}


def test_the_moments_are_the_scores_and_none_is_in_the_rest(piece):
    song, first = piece
    beats = song.beats_at(song.moments_s[:200]).round(3) - first
    assert np.isin(beats % 4, (0, 0.5, 1, 1.5, 2, 2.5, 2.75, 3, 3.5)).mean() > 0.97
    assert not ((beats >= 64) & (beats < 72)).any()
    assert ((beats >= 32) & (beats < 64)).sum() > 1.5 * (beats < 32).sum()


def test_a_tempo_that_drifts_is_followed_and_told_and_written(tmp_path, caplog):
    beats_s = write_piece(tmp_path / "live.wav", "BBB", (120, 138))
    with caplog.at_level(logging.WARNING):
        (level,) = ghostplay.generate("live.wav", "map", difficulties=["Easy"], rounds=0).levels
    assert "its tempo moves between 12" in caplog.text
    times_s = np.array([*level.level.chords()])
    beats = np.array([level.level.beat_at(time_s) for time_s in times_s])
    assert 4 * beats == pytest.approx((4 * beats).round(), abs=1e-3)
    lead_s = Curves().hear(tmp_path / "live.wav").lead_s
    assert np.abs(times_s[:, None] - lead_s - beats_s).min(axis=1).max() < 0.03


def test_the_trainer_learns_a_mapper_who_takes_only_the_off_beats(cli, tmp_path):
    song = write_song(tmp_path / "song.ogg", bpm=120, offset_s=0.5, format="OGG")
    folder = write_map(tmp_path / "maps" / "one", [note(0.75 + beat / 2) for beat in range(36)])
    about = (folder / "Info.dat").read_text(encoding="utf-8").replace("{", '{"_songFilename": "song.ogg",', 1)
    (folder / "Info.dat").write_text(about, encoding="utf-8")
    with pytest.raises(ghostplay.GhostplayError, match="no map of beatsaber there has its song"):
        ghostplay.train({"trainer": "moments", "settings": {"maps": ["maps"]}}, "none")
    shutil.copy(song, folder)
    ghostplay.train({"trainer": "moments", "settings": {"maps": ["maps"]}}, "run")
    for moments, off_beat in (None, 0), (tmp_path / "run" / "moments.safetensors", 0.5):
        heard = Curves(moments=moments).hear(song)
        assert heard.beats_at(heard.moments_s[:25]).round(3) % 1 == pytest.approx(off_beat)
