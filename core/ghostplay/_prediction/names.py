"""Players' and levels' names: matching different spellings of one name, and hashing names for a saved model."""

import hashlib
import unicodedata
from collections.abc import Iterable

_PBKDF2_ITERATIONS = 2000  # slows a brute-force search over account numbers


def normalise_name(name: str) -> str:
    """Remove differences of letter case, Unicode variants, invisible characters and extra spaces from a name."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    visible = "".join(character for character in folded if not _is_invisible(character))
    return " ".join(visible.split()) or name


def _is_invisible(character: str) -> bool:
    is_variation_selector = "\N{VARIATION SELECTOR-1}" <= character <= "\N{VARIATION SELECTOR-16}"
    return is_variation_selector or unicodedata.category(character) == "Cf"


def first_spellings(names: Iterable[str]) -> dict[str, str]:
    """Map each name to the first one that is the same once normalised."""
    first_by_key: dict[str, str] = {}
    return {name: first_by_key.setdefault(normalise_name(name), name) for name in dict.fromkeys(names)}


def find_name(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that is spelt the same, or else the first that is the same once normalised."""
    known = list(known)
    if name in known:
        return name
    key = normalise_name(name)
    return next((other for other in known if normalise_name(other) == key), None)


def hash_name(name: str, salt: str) -> str:
    """Hash a player's name, so that a model can find the player when asked without listing anyone."""
    key = normalise_name(name).encode("utf-8", "replace")
    return hashlib.pbkdf2_hmac("sha256", key, salt.encode("utf-8", "replace"), _PBKDF2_ITERATIONS).hex()[:16]
