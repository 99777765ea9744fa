"""Players' and levels' names: telling when two spellings are one name, and hiding players' names in a saved model."""

import hashlib
import unicodedata
from collections.abc import Iterable

_PSEUDONYM_ROUNDS = 2000  # account numbers are few enough to try them all, so each try is made slow


def name_key(name: str) -> str:
    """Reduce a name to what is left without letter case, Unicode variants, invisible characters and extra spaces."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    return " ".join("".join(letter for letter in folded if not _is_invisible(letter)).split()) or name


def _is_invisible(letter: str) -> bool:
    return unicodedata.category(letter) == "Cf" or "\N{VARIATION SELECTOR-1}" <= letter <= "\N{VARIATION SELECTOR-16}"


def first_spellings(names: Iterable[str]) -> dict[str, str]:
    """Map each name to the first one that has the same key."""
    by_key: dict[str, str] = {}
    return {name: by_key.setdefault(name_key(name), name) for name in dict.fromkeys(names)}


def find_name(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that is spelt the same, or else the first that has the same key."""
    known = list(known)
    key = name_key(name)
    return name if name in known else next((other for other in known if name_key(other) == key), None)


def pseudonym(name: str, salt: str) -> str:
    """Hash a player's name, so that a model can find the player when asked without listing anyone."""
    key = name_key(name).encode("utf-8", "replace")
    return hashlib.pbkdf2_hmac("sha256", key, salt.encode("utf-8", "replace"), _PSEUDONYM_ROUNDS).hex()[:16]
