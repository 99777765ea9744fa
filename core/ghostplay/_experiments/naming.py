"""Naming an experiment's maps and replays without local paths or players' ids, so that its folder can be shared."""

from collections.abc import Sequence
from pathlib import Path

from attrs import define, field

from ghostplay._util.errors import GhostplayError, blaming
from ghostplay._util.files import file_sha256
from ghostplay._util.privacy import public_name, redact_paths


def replay_digest(path: Path) -> str:
    """Return the first 12 digits of a replay file's SHA-256, which identify the file without naming its player."""
    with blaming(path):
        return file_sha256(path)[:12]


@define
class PublicNames:
    """Gives each map or replay a unique name to store in place of its path, and remembers the path of each name."""

    maps: Sequence[Path]  # the maps and folders of maps that the experiment lists
    has_replays: bool  # whether the paths to name are replays; otherwise they are maps
    local_paths: dict[str, str] = field(factory=dict, init=False)  # by the stored name
    _names: dict[Path, str] = field(factory=dict, init=False)

    def name_of(self, path: Path) -> str:
        """Return a path's stored name, with " #2" and so on added if another path has that name.

        A map is named by its file, after its folder if the experiment lists that folder. A replay is named by a hash of
        its content, as its file name may be a person's.
        """
        if path not in self._names:
            base_name = self._replay_name(path) if self.has_replays else self._map_name(path)
            name = base_name
            number = 1
            while name in self.local_paths:
                number += 1
                name = f"{base_name} #{number}"
            self._names[path] = name
            self.local_paths[name] = str(path)
        return self._names[path]

    def redact(self, text: str, path: Path | None = None) -> str:
        """Remove the local paths from a message. `path`, the file that it is about, is replaced by its stored name."""
        if path is not None and path.name:
            text = text.replace(str(path), self.name_of(path))
        return redact_paths(text, *self.maps)

    def _replay_name(self, path: Path) -> str:
        try:
            return f"replay-{replay_digest(path)}{path.suffix}"
        except GhostplayError:
            return f"unreadable-replay{path.suffix}"

    def _map_name(self, path: Path) -> str:
        in_listed_folder = path.parent in self.maps and path not in self.maps
        return f"{public_name(path.parent)}/{public_name(path)}" if in_listed_folder else public_name(path)
