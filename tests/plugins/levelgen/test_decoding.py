"""Decoding songs, against the samples that were encoded."""

import io

import numpy as np
import pytest
import soundfile
from scipy.signal import correlate

from ghostplay import GhostplayError
from ghostplay_levelgen.audio.decoding import decode_audio, read_recording
from support.songs import encode

RATE_HZ = 48_000
LIMIT_S = 60


def sweep(seconds=3, rate_hz=RATE_HZ):
    """A rising tone in stereo, which matches itself at only one delay."""
    times_s = np.arange(seconds * rate_hz) / rate_hz
    tone = np.sin(2 * np.pi * (200 * times_s + 100 * times_s**2))
    return np.column_stack([0.4 * tone, -0.2 * tone]).astype(np.float32)


def write_sweep(path, codec, container, seconds=3, **options):
    return encode(path, sweep(seconds), codec, container, rate_hz=RATE_HZ, **options)


def measure_delay(decoded, original):
    return correlate(decoded[:, 0], original[:, 0]).argmax() - len(original) + 1


def write_vbr_mp3(path):
    """Five seconds of a tone. The first is under noise, so its frames are far larger than the rest."""
    samples = sweep(5)
    samples[:RATE_HZ] += np.random.default_rng(0).uniform(-0.3, 0.3, (RATE_HZ, 2))
    soundfile.write(path, samples, RATE_HZ, format="MP3", bitrate_mode="VARIABLE", compression_level=0.2)
    return samples


@pytest.mark.parametrize(
    ("codec", "container"),
    [
        ("libmp3lame", "mp3"),
        ("aac", "ipod"),
        ("alac", "ipod"),
        ("libopus", "ogg"),
        ("libopus", "webm"),
        ("flac", "flac"),
        ("pcm_s24le", "wav"),
    ],
)
def test_every_sample_keeps_its_time_and_its_channel(tmp_path, codec, container):
    audio = decode_audio(write_sweep(tmp_path / "song", codec, container, title="Zoë"), LIMIT_S)
    original = sweep()
    assert audio.title == "Zoë"
    assert measure_delay(audio.samples, original) == 0
    assert len(audio.samples) == pytest.approx(len(original), abs=1024)  # AAC fills its last frame
    assert np.std(audio.samples[: len(original)] - original) < 0.03


def test_the_written_ogg_starts_exactly_at_the_lead(tmp_path):
    recording = read_recording(write_sweep(tmp_path / "song.m4a", "aac", "ipod", seconds=10))
    written, _ = soundfile.read(io.BytesIO(recording.encode_ogg(0.5)))
    assert measure_delay(written, sweep(10)) == RATE_HZ // 2


def test_resampling_adds_no_delay(tmp_path):
    soundfile.write(tmp_path / "song.flac", sweep(rate_hz=96_000), 96_000)
    audio = decode_audio(tmp_path / "song.flac", LIMIT_S)
    assert audio.rate_hz == 44_100
    assert np.abs(audio.samples - sweep(rate_hz=44_100))[100:-100].max() < 0.001


def test_a_vbr_mp3_has_no_dropouts(tmp_path):
    original = write_vbr_mp3(tmp_path / "song.mp3")
    decoded = decode_audio(tmp_path / "song.mp3", LIMIT_S).samples
    assert np.abs(decoded - original)[2 * RATE_HZ : -2000].max() < 0.03


def test_a_vbr_mp3_with_no_header_is_decoded_whole(tmp_path):
    path = tmp_path / "song.mp3"
    write_vbr_mp3(path)
    assert b"Xing" in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(b"Xing", bytes(4), 1))
    assert len(decode_audio(path, LIMIT_S).samples) / RATE_HZ == pytest.approx(5, abs=0.1)


def test_a_flac_of_unknown_length_is_decoded_whole(tmp_path):
    path = write_sweep(tmp_path / "song.flac", "flac", "flac")
    content = bytearray(path.read_bytes())
    content[22:26] = bytes(4)  # the count of samples in STREAMINFO
    path.write_bytes(content)
    assert np.abs(decode_audio(path, LIMIT_S).samples - sweep()).max() < 1e-4


@pytest.mark.parametrize(("codec", "container"), [("libmp3lame", "mp3"), ("flac", "flac"), ("aac", "adts")])
def test_tags_around_the_audio_are_not_taken_for_damage(tmp_path, caplog, codec, container):
    path = write_sweep(tmp_path / "song", codec, container)
    path.write_bytes(b"ID3\3\0\0\0\0\1\0" + bytes(128) + path.read_bytes() + b"TAG" + bytes(125))
    assert len(decode_audio(path, LIMIT_S).samples) / RATE_HZ == pytest.approx(3, abs=0.05)
    assert caplog.messages == []


def test_a_title_that_is_not_utf8_is_not_taken_for_damage(tmp_path):
    path = write_sweep(tmp_path / "song.wav", "pcm_s16le", "wav", title="Cafe!")
    path.write_bytes(path.read_bytes().replace(b"Cafe!", b"Caf\xe9!", 1))
    assert decode_audio(path, LIMIT_S).title == "Caf\ufffd!"


def test_a_file_that_changes_its_rate_and_channels_keeps_its_length(tmp_path):
    first = write_sweep(tmp_path / "first", "aac", "adts")
    second = encode(tmp_path / "second", sweep(2, 22_050)[:, :1].copy(), "aac", "adts", rate_hz=22_050)
    first.write_bytes(first.read_bytes() + second.read_bytes())
    audio = decode_audio(first, LIMIT_S)
    assert len(audio.samples) / audio.rate_hz == pytest.approx(5, abs=0.15)


def overwrite_middle(path, fraction):
    content = bytearray(path.read_bytes())
    count = round(fraction * len(content))
    content[len(content) // 2 : len(content) // 2 + count] = np.random.default_rng(0).bytes(count)
    path.write_bytes(content)
    return path


def test_a_brief_loss_is_reported_and_what_follows_keeps_its_time(tmp_path, caplog):
    path = overwrite_middle(write_sweep(tmp_path / "song.flac", "flac", "flac"), 0.001)
    decoded = decode_audio(path, LIMIT_S).samples
    assert np.abs(decoded - sweep())[2 * RATE_HZ :].max() < 1e-4
    assert "song.flac: is damaged: some audio is missing at 1." in caplog.text


@pytest.mark.parametrize(("codec", "container"), [("flac", "flac"), ("libopus", "ogg"), ("aac", "ipod")])
def test_a_long_loss_is_refused(tmp_path, codec, container):
    path = overwrite_middle(write_sweep(tmp_path / "song", codec, container, seconds=6), 0.15)
    with pytest.raises(GhostplayError, match=r"is damaged: audio is missing at [23]\.\d s"):
        decode_audio(path, LIMIT_S)


@pytest.mark.parametrize(
    ("codec", "container", "options"), [("flac", "flac", None), ("aac", "ipod", {"movflags": "faststart"})]
)
def test_half_a_download_is_refused(tmp_path, codec, container, options):
    path = write_sweep(tmp_path / "song", codec, container, options=options)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(GhostplayError, match=r"is damaged: it has 1\.\d s of its 3\.0 s"):
        decode_audio(path, LIMIT_S)


def test_decoding_stops_at_the_limit(tmp_path):
    """The damage lies beyond the limit, and would give another message if it were reached."""
    path = overwrite_middle(write_sweep(tmp_path / "song.flac", "flac", "flac", seconds=8), 0.2)
    with pytest.raises(GhostplayError, match=r"lasts more than 0\.05 minutes"):
        decode_audio(path, 3)


@pytest.mark.parametrize(
    ("name", "playlist"),
    [
        ("song.mp3", "ffconcat version 1.0\nfile other.mp3\n"),
        ("song.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\nother.mp3\n#EXT-X-ENDLIST\n"),
    ],
)
def test_a_playlist_does_not_open_the_files_that_it_names(tmp_path, name, playlist):
    write_sweep(tmp_path / "other.mp3", "libmp3lame", "mp3")
    (tmp_path / name).write_text(playlist, encoding="utf-8")
    with pytest.raises(GhostplayError, match="is not audio"):
        decode_audio(tmp_path / name, LIMIT_S)
