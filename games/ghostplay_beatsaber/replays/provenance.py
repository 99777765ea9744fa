"""What a replay's header says of who played what, and how."""

from ghostplay import Provenance
from ghostplay_beatsaber.replays.recording import Header
from ghostplay_beatsaber.replays.staging import level_id

# The platform and the player's id in a play that Ghostplay wrote. Viewers need a platform of 5, 6 or 8 letters.
PLATFORM, SIMULATED = "ghost", "simulated"

_NOBODY = "anonymous"  # an anonymiser gives everyone the same id too
_HARMLESS = {"NF"}  # no fail changes nothing of how a level is played


def provenance_of(header: Header) -> Provenance:
    is_simulated, name = SIMULATED in (header.player_id, header.platform), header.player_name.strip()
    player = name if is_simulated else header.player_id or name
    return Provenance(
        map_hash=header.map_hash,
        level=level_id(header),
        player="" if name.casefold() == _NOBODY else player,
        irregular=_irregularity(header),
        synthetic=is_simulated,
    )


def _irregularity(header: Header) -> str | None:
    if modifiers := sorted(header.modifier_names - _HARMLESS):
        return f"it was played with {', '.join(modifiers)}"
    if header.characteristic not in ("", "Standard"):
        return f"it was played in the mode {header.characteristic}"
    return f"it was practised at {header.speed:.0%} speed" if header.speed not in (0, 1) else None
