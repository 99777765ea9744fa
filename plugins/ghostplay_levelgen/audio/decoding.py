"""Decoding any audio file with FFmpeg, through PyAV."""

import itertools
import logging
from collections.abc import Iterator
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer

from ghostplay import FileError, Floats
from ghostplay.reading import blaming
from ghostplay_levelgen.audio.recording import Recording

# FFmpeg's names of self-contained formats. Others, such as playlists, would make it open further files or addresses.
_FORMATS = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,eac3,flac,ircam,loas,matroska,mov,mp3,nistsphere,ogg,tta,voc,w64,wav,wv"
_OPTIONS = {"format_whitelist": _FORMATS, "protocol_whitelist": "file"}
_FORMATS_WITH_EXACT_LENGTH = {"flac", "mov"}  # FFmpeg may estimate another's length from its bit rate

_MIN_LENGTH_S = 10
_MAX_LENGTH_S = 15 * 60
_SILENCE_STD = 1e-3
_SUPPORTED_RATES_HZ = 32_000, 44_100, 48_000
_DEFAULT_RATE_HZ = 44_100
_VALID_RATES_HZ = range(1000, 768_001)
_TIMESTAMP_JITTER_S = 0.1  # a smaller gap between frames is taken for rounding, except after a decoding error
_MAX_LOST_S = 0.5
_NOT_AUDIO = "is damaged, or is not audio; give an ogg, egg, mp3, m4a, aac, opus, wav or flac file"

log = logging.getLogger("ghostplay")


def read_recording(path: Path) -> Recording:
    """Decode a song, or raise FileError if it is damaged, silent, too short or too long."""
    with blaming(path):
        recording = decode_audio(path, _MAX_LENGTH_S)
        if recording.length_s < _MIN_LENGTH_S:
            raise FileError(f"lasts {recording.length_s:.1f} s; a level needs {_MIN_LENGTH_S} s or more")
        if recording.samples.std(axis=0).max() < _SILENCE_STD:
            raise FileError("is silent")
    return recording


def decode_audio(path: Path, max_length_s: float) -> Recording:
    """Decode a file's main audio stream, without the padding that its encoder put at the start.

    A sample rate that games do not accept is converted to _DEFAULT_RATE_HZ. The recording's title is the file's title
    tag, or else its name.

    Raises:
        FileError: The file is damaged, has no audio, or is longer than `max_length_s`.
        OSError: The file cannot be opened.
    """
    path.open("rb").close()  # FFmpeg reports an unreadable file and a damaged one with the same codes
    try:
        with av.open(f"file:{path}", container_options=_OPTIONS, metadata_errors="replace") as container:
            stream = container.streams.best("audio")
            if not isinstance(stream, av.AudioStream) or stream.codec_context is None:
                raise FileError(_NOT_AUDIO)
            if stream.codec_context.name == "flac":  # only FLAC's checksums are reliable enough to verify
                stream.codec_context.options = {"err_detect": "crccheck+explode"}
            rate_hz = stream.rate if stream.rate in _SUPPORTED_RATES_HZ else _DEFAULT_RATE_HZ
            frames = _limit_length(_decode_frames(container, stream, path), max_length_s)
            samples = _join_blocks(list(_resample(frames, rate_hz)))
            _check_complete(container, stream, len(samples) / rate_hz)
            tags = {key.lower(): value for key, value in (stream.metadata | container.metadata).items()}
    except av.FFmpegError as error:
        raise FileError(_NOT_AUDIO) from error
    return Recording(tags.get("title", "").strip() or path.stem, samples, rate_hz)


def _decode_frames(container: InputContainer, stream: av.AudioStream, path: Path) -> Iterator[av.AudioFrame]:
    """Yield the stream's frames, with silence in place of lost packets so that later audio keeps its time.

    A packet that cannot be decoded is skipped, and the loss shows as a jump in the timestamps. Any loss is logged as
    one warning at the end.

    Raises:
        FileError: More than _MAX_LOST_S is lost in total, or a frame has an impossible sample rate.
    """
    end_s: float | None = None
    lost_s = 0.0
    first_loss_s = None
    is_after_error = False
    for packet in container.demux(stream):
        try:
            frames = stream.decode(packet)
        except av.FFmpegError:  # also raised for a metadata tag after the audio, where no audio is lost
            is_after_error = True
            continue
        for frame in frames:
            if frame.sample_rate not in _VALID_RATES_HZ:
                raise FileError(_NOT_AUDIO)
            start_s = (end_s or 0.0) if frame.time is None else frame.time
            gap_s = 0.0 if end_s is None else start_s - end_s
            if gap_s > (1 / frame.sample_rate if is_after_error else _TIMESTAMP_JITTER_S):
                lost_s += gap_s
                first_loss_s = first_loss_s or end_s
                if lost_s > _MAX_LOST_S:
                    raise FileError(f"is damaged: audio is missing at {first_loss_s:.1f} s; get another copy")
                yield _make_silence(frame, gap_s)
            is_after_error = frame.time is None  # a frame with no timestamp had no intact header
            end_s = start_s + frame.samples / frame.sample_rate
            yield frame
    if lost_s:
        log.warning("%s: is damaged: some audio is missing at %.1f s; listen to it there", path, first_loss_s)


def _make_silence(frame: av.AudioFrame, length_s: float) -> av.AudioFrame:
    """Make a silent mono frame at the sample rate of `frame`."""
    zeros = np.zeros((1, round(length_s * frame.sample_rate)), np.float32)
    silence = av.AudioFrame.from_ndarray(zeros, "flt", "mono")
    silence.sample_rate = frame.sample_rate
    return silence


def _limit_length(frames: Iterator[av.AudioFrame], max_length_s: float) -> Iterator[av.AudioFrame]:
    """Yield the frames, but raise FileError once they last longer than `max_length_s`.

    The frames are counted because the length in a file's header cannot be trusted.
    """
    length_s = 0.0
    for frame in frames:
        length_s += frame.samples / frame.sample_rate
        if round(length_s, 3) > max_length_s:
            raise FileError(f"lasts more than {max_length_s / 60:g} minutes")
        yield frame


def _resample(frames: Iterator[av.AudioFrame], rate_hz: int) -> Iterator[Floats]:
    """Resample to `rate_hz`, and yield arrays of (samples, channels). More than two channels are mixed to mono.

    A new resampler is made whenever the format changes, as it may in a file that was joined from several.
    """
    for _, run in itertools.groupby(frames, lambda frame: (frame.format.name, frame.layout.name, frame.sample_rate)):
        resampler = av.AudioResampler("flt", rate=rate_hz, threads=1)
        for frame in itertools.chain(run, [None]):  # None flushes the resampler
            for converted in resampler.resample(frame):
                block = np.asarray(converted.to_ndarray(), np.float32).reshape(converted.samples, -1)
                yield block if block.shape[1] <= 2 else _clip_samples(block).mean(axis=1, keepdims=True)


def _join_blocks(blocks: list[Floats]) -> Floats:
    """Concatenate blocks of (samples, channels), and clip the samples. Raise FileError if there are no blocks.

    Mono blocks become stereo if any block is stereo.
    """
    if not blocks:
        raise FileError(_NOT_AUDIO)
    channels = max(block.shape[1] for block in blocks)
    return _clip_samples(np.concatenate([np.broadcast_to(block, (len(block), channels)) for block in blocks]))


def _clip_samples(samples: Floats) -> Floats:
    """Clip samples in place to the range from -1 to 1, with 0 for NaN."""
    samples[np.isnan(samples)] = 0
    return samples.clip(-1, 1, out=samples)


def _check_complete(container: InputContainer, stream: av.AudioStream, length_s: float) -> None:
    """Raise FileError if the audio is over _MAX_LOST_S shorter than its header says, in a format with exact headers."""
    is_exact = not _FORMATS_WITH_EXACT_LENGTH.isdisjoint(container.format.name.split(","))
    if is_exact and stream.duration and stream.time_base:
        stated_s = float(stream.duration * stream.time_base)
        if stated_s - length_s > _MAX_LOST_S:
            raise FileError(f"is damaged: it has {length_s:.1f} s of its {stated_s:.1f} s; get another copy")
