"""Decoding and measuring a song at most once.

A song's features are the measurements that the timing checks need.
"""

import functools
import hashlib

from attrs import asdict

from ghostplay._config.code_hash import reuse_key
from ghostplay._play.cache import RunCache
from ghostplay._playtest.timing.features import RATE_HZ, SongFeatures
from ghostplay._util.audio import decode_audio
from ghostplay._util.errors import FileError
from ghostplay._util.fingerprints import stable_hash

_MIN_LENGTH_S = 1
_MAX_LENGTH_S = 60 * 60
_SILENCE_STD = 1e-3


@functools.lru_cache(maxsize=1)  # a watched map is playtested again at each save, with the same song
def load_features(content: bytes, cache: RunCache | None) -> SongFeatures:
    """Return an audio file's features, from the cache if it has them. The key is a hash of the content and the code.

    Raises:
        FileError: The song is damaged, silent, or far too short or too long. The message does not name the file.
    """
    if cache is None:
        return _measure(content)
    key = stable_hash("song", reuse_key(), hashlib.sha256(content).hexdigest())
    if arrays := cache.load_arrays(key):
        return SongFeatures(**arrays)
    features = _measure(content)
    cache.save_arrays(key, asdict(features))
    return features


def _measure(content: bytes) -> SongFeatures:
    """Decode an audio file and compute its features, or raise FileError as `load_features` does."""
    audio = decode_audio(content, _MAX_LENGTH_S, mono_rate_hz=RATE_HZ)
    if audio.first_loss_s is not None:
        raise FileError(f"is damaged: audio is missing at {audio.first_loss_s:.1f} s")
    if len(audio.samples) < _MIN_LENGTH_S * RATE_HZ:
        raise FileError("lasts under a second")
    if audio.samples.std() < _SILENCE_STD:
        raise FileError("is silent")
    return SongFeatures.from_samples(audio.samples[:, 0])
