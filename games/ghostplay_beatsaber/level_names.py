"""Normalising the names that people, leaderboards and mods give to a level."""

import re
import unicodedata

DIFFICULTIES = ("Easy", "Normal", "Hard", "Expert", "ExpertPlus")
OLD_DOTS = "OldDots"  # in a mode's name, it asks for the dot hitbox from before game 1.20

_MODES = ("Standard", "OneSaber", "NoArrows", "90Degree", "360Degree", "Lightshow", "Lawless", "Legacy")
_MODE_ALIASES = (
    {name.casefold(): name for name in _MODES}
    | {str(number): name for number, name in enumerate(_MODES[:7], 1)}  # BeatLeader's numbers
    | {"": "Standard", "90": "90Degree", "360": "360Degree", "90degrees": "90Degree", "360degrees": "360Degree"}
)
_DIFFICULTY_ALIASES = {name.casefold(): name for name in DIFFICULTIES}
_DIFFICULTY_BY_RANK = {str(2 * index + 1): name for index, name in enumerate(DIFFICULTIES)}
_DIFFICULTY_PATTERN = "|".join(reversed(_DIFFICULTY_ALIASES))  # reversed, so that ExpertPlus is tried before Expert


def normalise_level_id(name: str) -> str:
    """Convert any spelling of a level's name to "mode/difficulty".

    `Expert+`, `9`, `_ExpertPlus_SoloStandard` and `ExpertPlusStandard` all give Standard/ExpertPlus.
    """
    mode, _, difficulty = name.rpartition("/")
    if match := re.fullmatch(f"({_DIFFICULTY_PATTERN})(.*)", _simplify(difficulty)):
        prefix, suffix = match.groups()
        if suffix.removeprefix("solo") in _MODE_ALIASES:
            mode = suffix or mode
            difficulty = prefix
        elif unknown_mode := re.fullmatch("_[^_]+_(Solo.+)", difficulty):
            mode = unknown_mode[1]
            difficulty = prefix
    rank = difficulty.strip().removesuffix(".0")
    return f"{_normalise_mode(mode)}/{_DIFFICULTY_BY_RANK.get(rank) or normalise_difficulty(difficulty)}"


def normalise_difficulty(name: str) -> str:
    """Return the game's spelling of a difficulty, or the name unchanged if it is unknown."""
    return _DIFFICULTY_ALIASES.get(_simplify(name), name)


def _normalise_mode(name: str) -> str:
    """Return the game's spelling of a mode, without what mods add, as in Standard-PinkPlay and StandardOldDots."""
    unmodded = name.partition("-")[0].replace(OLD_DOTS, "")
    for spelling in name, unmodded:
        if known := _MODE_ALIASES.get(_simplify(spelling).removeprefix("solo")):
            return known
    return unmodded.removeprefix("Solo")


def _simplify(name: str) -> str:
    """Fold the case, spell out a plus sign, and drop separators and trailing full stops."""
    folded = unicodedata.normalize("NFKC", name).casefold().replace("+", "plus")
    return re.sub(r"[\s_-]", "", folded).rstrip(".")
