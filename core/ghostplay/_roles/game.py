"""The Game role, which reads a game's files and describes its levels."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ghostplay._roles.narration.narrator import Narrator
from ghostplay._roles.simulator import Simulator, State
from ghostplay._types.editing import Edit, MapFiles
from ghostplay._types.finding import Finding, Suspect
from ghostplay._types.flow import Flow
from ghostplay._types.level import Chord, Level, LevelSet
from ghostplay._types.motion import Motion
from ghostplay._types.observation import FIRST_KINDS, Observation
from ghostplay._types.player import Player
from ghostplay._types.result import Provenance, Replay, Result
from ghostplay._types.scene import SHAPE, Scene
from ghostplay._types.song import Song
from ghostplay._util.arrays import Floats
from ghostplay._util.errors import GhostplayError


class Game(ABC):
    """Reads a game's files and describes its levels in neutral terms."""

    example: ClassVar[Path | None] = None  # a small map that comes with it, for `demo` and the conformance checks
    replay_suffix: ClassVar[str | None] = None  # set by a game that writes replays
    map_service: ClassVar[str | None] = None  # set by a game that downloads; users then name a map as SERVICE:KEY
    cover_name: ClassVar[str] = "cover.png"  # that its written maps name; the suffix says what kind of image it is
    archive_suffix: ClassVar[str | None] = None  # of the zip in which its maps are shared, which `generate` makes too
    figures_text: ClassVar[str | None] = None  # a format string that words what `figures` returns
    goal_kinds: ClassVar[tuple[str, ...]] = FIRST_KINDS  # the tables of Goals that a player must follow

    @abstractmethod
    def recognise(self, path: Path) -> float:
        """Say how sure the game is, from 0 to 1, that a file or folder is one of its maps. The surest game reads it."""

    @abstractmethod
    def read(self, path: Path) -> LevelSet:
        """Read every level of a map, or raise GhostplayError with the file's name and the cause."""

    @abstractmethod
    def observe(self, state: State) -> Observation:
        """Describe what the player sees at `state.time_s`, leaving the state as it is."""

    def overview(self, level: Level, player: Player) -> Observation | None:
        """Return all of a level's goals in one observation, if they do not depend on the play.

        With None, the core gathers them from `observe` while a player stands through the level, which is slower.
        """
        return None

    def busy_spans_s(self, level: Level, player: Player) -> Floats | None:
        """Return (objects, 2): from when each object shows until it has passed. Long gaps between them are skipped.

        By default they come from `overview`. With None, every moment is played.
        """
        return None if (whole := self.overview(level, player)) is None else whole.goals.spans_s()

    def level_id(self, name: str) -> str:
        """Return the id of the level that a name stands for in the game's other tools, such as its leaderboards.

        A table's mode and difficulty come as MODE/DIFFICULTY. Any name that is not known comes back as it is.
        """
        return name

    def write(self, levels: LevelSet, folder: Path) -> None:
        """Write levels in the game's own format, into an empty folder. They name song.ogg and the cover beside them."""
        raise GhostplayError(f"{folder}: {type(self).__name__} cannot write levels")

    def finish_map(self, files: Mapping[str, bytes], song: Song) -> Mapping[str, bytes]:
        """Return a generated map's files, given those from `write` with the song and the cover added.

        Override it if the game's own files describe or embed the song or the cover.
        """
        return files

    def compose(self, difficulty: str, chords: Mapping[float, Chord], song: Song) -> Level:
        """Make a level from a designer's chords, by their time in seconds, for a difficulty in the game's registry."""
        raise GhostplayError(f"{type(self).__name__} cannot compose levels")

    def random_chord(self, rng: np.random.Generator) -> Chord:
        """Draw a chord that can be played by itself, for designers that choose among candidates."""
        raise GhostplayError(f"{type(self).__name__} has no random chords to choose among")

    def traits(self, chord: Chord) -> Mapping[str, float]:
        """Measure a chord for a designer's curves, each trait from 0 to 1: `height`, `side`, `tilt` or `turn`."""
        return {}

    def flow(self) -> Flow:
        """Return what tells a designer which chords may follow which."""
        return Flow()

    def rewrite(self, level: Level, start_s: float, end_s: float, chords: Mapping[float, Chord]) -> Edit:
        """Return the edit that puts these chords in place of a passage's own, for `redo`."""
        raise GhostplayError(f"{type(self).__name__} cannot rewrite a passage")

    def download(self, key: str) -> Path | None:
        """Fetch a map by its id or hash into a cache; None if the service has no such map. Only done when asked."""
        raise GhostplayError(f"{key}: {type(self).__name__} cannot download maps")

    def recognise_replay(self, path: Path) -> float:
        """Say how sure the game is, from 0 to 1, that a file is one of its replays."""
        return 0.0

    def describe_replay(self, path: Path) -> Provenance:
        """Read whose play a replay is and of which map, and no more; or raise GhostplayError."""
        raise GhostplayError(f"{path}: {type(self).__name__} cannot read replays")

    def read_replay(self, path: Path, levels: LevelSet | None) -> Replay:
        """Read a play, with its level taken from `levels` or else rebuilt from the file; or raise GhostplayError."""
        raise GhostplayError(f"{path}: {type(self).__name__} cannot read replays")

    def read_motion(self, path: Path) -> Motion:
        """Read a replay's motion as it was tracked, with no help from its record of events; or raise GhostplayError."""
        return self.read_replay(path, None).motion

    def encode_replay(self, replay: Replay, levels: LevelSet) -> bytes:
        """Return the content of a replay file for a simulated play of one of `levels`."""
        raise GhostplayError(f"{levels.path}: {type(self).__name__} cannot write replays")

    def encode_playlist(self, title: str, levels: Sequence[tuple[LevelSet, Level]]) -> bytes:
        """Return the content of a playlist file of these levels, each given with its map."""
        raise GhostplayError(f"{type(self).__name__} cannot write playlists")

    def suspects(self, level: Level) -> Iterable[Suspect]:
        """Name the passages that may cause trouble, and why. Neighbours of one kind are merged later."""
        return ()

    def suspects_among(self, levels: LevelSet) -> Iterable[tuple[Level, Suspect]]:
        """Name what is wrong with a level only beside the map's others, such as an uneven step in difficulty."""
        return ()

    def review(
        self, level: Level, runs: Mapping[str, Sequence[Result]], simulator: "Simulator[Any]", *, has_everyone: bool
    ) -> Iterable[Finding]:
        """Name what is wrong with a level that only its plays can show, as with one that is reactive.

        `runs` has each player's results, by name. With `has_everyone`, all of the game's usual players are among them,
        so a finding may speak of anybody or nobody. The simulator is the one that they played, for further trials.
        """
        return ()

    def rate(self, level: Level) -> float | None:
        """Return a level's difficulty on the game's own scale. It is asked only if the registry gives no `rating`."""
        return None

    def figures(self, level: Level) -> Mapping[str, float]:
        """Return the figures that the game's editors show for a level, such as `notes_per_s`."""
        return {}

    def edits(self, level: Level, start_s: float, end_s: float) -> Iterable[Edit]:
        """Offer the small changes that a mapper might make to mend a passage, for `mend` to try."""
        return ()

    def excerpt(self, level: Level, start_s: float, end_s: float) -> Level:
        """Return the level with only the objects of one passage, at their own times. It makes `mend` quicker."""
        return level

    def open_files(self, path: Path) -> MapFiles:
        """Read all of a map's files, so that a copy can get edits and bookmarks; or raise GhostplayError."""
        raise GhostplayError(f"{path}: {type(self).__name__} cannot write edits or bookmarks")

    def read_song(self, path: Path) -> bytes | None:
        """Return a map's audio file for the report to play, if it has one that browsers decode."""
        return None

    def scene(self, level: Level, player: Player) -> Scene:
        """Return the shapes that the report's 3D view draws for a level, as this player meets it."""
        return Scene(shapes=np.zeros(0, SHAPE))

    def narrator(self) -> Narrator | None:
        """Return what names the game's properties and puts its plays into words, so that it can be directed."""
        return None
