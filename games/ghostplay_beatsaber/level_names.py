"""The names that people, leaderboards and mods give to a level."""

import re
import unicodedata

DIFFICULTIES = ("Easy", "Normal", "Hard", "Expert", "ExpertPlus")
STANDARD, OLD_DOTS = "Standard", "OldDots"

_MODES = (STANDARD, "OneSaber", "NoArrows", "90Degree", "360Degree", "Lightshow", "Lawless", "Legacy")
_MODE_NAMES = (
    {name.casefold(): name for name in _MODES}
    | {str(number): name for number, name in enumerate(_MODES[:7], 1)}  # BeatLeader's numbers
    | {"": STANDARD, "90": "90Degree", "360": "360Degree", "90degrees": "90Degree", "360degrees": "360Degree"}
)
_DIFFICULTY_NAMES = {name.casefold(): name for name in DIFFICULTIES}
_RANKS = {str(2 * index + 1): name for index, name in enumerate(DIFFICULTIES)}
_ANY_DIFFICULTY = "|".join(reversed(_DIFFICULTY_NAMES))


def level_id(name: str) -> str:
    """`Expert+`, `9`, `_ExpertPlus_SoloStandard` and `ExpertPlusStandard` are all Standard/ExpertPlus."""
    mode, _, difficulty = name.rpartition("/")
    if joined := re.fullmatch(f"({_ANY_DIFFICULTY})(.*)", _bare(difficulty)):
        if joined[2].removeprefix("solo") in _MODE_NAMES:
            mode, difficulty = joined[2] or mode, joined[1]
        elif raw := re.fullmatch("_[^_]+_(Solo.+)", difficulty):
            mode, difficulty = raw[1], joined[1]
    return f"{mode_named(mode)}/{_RANKS.get(difficulty.strip().removesuffix('.0')) or difficulty_named(difficulty)}"


def difficulty_named(name: str) -> str:
    return _DIFFICULTY_NAMES.get(_bare(name), name)


def mode_named(name: str) -> str:
    """Mods add to a mode's name, as in Standard-PinkPlay and StandardOldDots."""
    for spelling in name, name.partition("-")[0].replace(OLD_DOTS, ""):
        if known := _MODE_NAMES.get(_bare(spelling).removeprefix("solo")):
            return known
    return spelling.removeprefix("Solo")


def _bare(name: str) -> str:
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", name).casefold().replace("+", "plus")).rstrip(".")
