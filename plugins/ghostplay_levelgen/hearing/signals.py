"""The functions that we use of librosa."""

from ghostplay_levelgen.hearing.importing import importing_librosa

with importing_librosa():
    from librosa import db_to_power, power_to_db, resample, stft
    from librosa.beat import beat_track, plp
    from librosa.feature import chroma_stft, melspectrogram
    from librosa.onset import onset_strength

__all__ = [
    "beat_track",
    "chroma_stft",
    "db_to_power",
    "melspectrogram",
    "onset_strength",
    "plp",
    "power_to_db",
    "resample",
    "stft",
]
