"""Analysing recordings whose beat is known."""

import io

import matplotlib.image
import numpy as np
import pytest
import soundfile

from ghostplay_levelgen.curves import Curves
from support.songs import write_song


@pytest.mark.parametrize(("bpm", "offset_s"), [(128, 0.31), (97.5, 0.05), (174, 1.2)])
def test_the_tempo_and_the_offset_put_the_beats_on_the_grid(tmp_path, bpm, offset_s):
    song = Curves().hear(write_song(tmp_path / "song.wav", bpm=bpm, offset_s=offset_s, seconds=30))
    assert song.bpm == pytest.approx(bpm, abs=0.05)
    best_s = song.moments_s[: int(25 * bpm / 60)]
    beats = best_s * song.bpm / 60
    assert beats == pytest.approx(beats.round())
    true_beats = (best_s - song.lead_s - offset_s) * bpm / 60
    assert np.abs(true_beats - true_beats.round()).max() * 60 / bpm < 0.025
    assert song.moments_s.min() >= 2

    samples, rate_hz = soundfile.read(io.BytesIO(song.audio))
    assert np.argmax(np.abs(samples) > 0.2) / rate_hz == pytest.approx(song.lead_s + offset_s, abs=0.01)
    assert len(samples) / rate_hz == pytest.approx(song.length_s, abs=0.01)
    assert matplotlib.image.imread(io.BytesIO(song.cover)).shape == (512, 512, 3)


@pytest.mark.parametrize(
    ("format", "rate_hz", "channels"), [("OGG", 48_000, 2), ("MP3", 44_100, 2), ("FLAC", 96_000, 1), ("WAV", 8000, 6)]
)
def test_the_format_is_detected_from_the_content(tmp_path, format, rate_hz, channels):
    path = write_song(tmp_path / "wrongly named.wav", format=format, rate_hz=rate_hz, channels=channels, seconds=12)
    song = Curves(placement="peaks").hear(path)
    assert song.title == "wrongly named"
    assert song.bpm == 128
    assert soundfile.info(io.BytesIO(song.audio)).subtype == "VORBIS"


@pytest.mark.parametrize("bpm", [32, 64, 384])
def test_a_given_tempo_is_kept_in_the_shortest_song(tmp_path, bpm):
    assert Curves(bpm=bpm).hear(write_song(tmp_path / "song.wav", seconds=10)).bpm == bpm


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: soundfile.write(path, np.zeros(500_000), 44_100), "is silent"),
        (lambda path: write_song(path, seconds=2), "lasts 2.0 s; a level needs 10 s or more"),
        (lambda path: path.write_text("not audio", encoding="utf-8"), "is not audio"),
        (lambda path: path.touch(), "is not audio"),
        (lambda path: path.write_bytes(b"\0\0\0\x1cftypM4A " + bytes(99)), "is damaged"),
        (lambda path: path.write_bytes(b"\xff\xf1\x50\x80" + bytes(99)), "is damaged"),
        (lambda path: path.write_bytes(b"ID3\4\0\0\0\0\1\2" + bytes(130) + b"\xff\xf9" + bytes(99)), "is damaged"),
        (lambda path: None, "cannot be read"),
    ],
)
def test_a_bad_song_gets_one_message_and_leaves_nothing(cli, tmp_path, make, message):
    make(tmp_path / "song.wav")
    refusal = cli("generate", "song.wav", "--game", "beams", "--out", "map").refusal()
    assert "song.wav: " in refusal
    assert message in refusal
    assert not (tmp_path / "map").exists()
