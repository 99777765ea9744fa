"""The six roles. A component is a frozen attrs subclass of one, and its fields are its settings."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np
from attrs import define, field, frozen
from numpy.typing import NDArray

from ghostplay._base.arrays import Floats
from ghostplay._base.errors import GhostplayError
from ghostplay._model.captions.narrator import Narrator
from ghostplay._model.demand.table import DemandLookup, usual_demand
from ghostplay._model.editing import Edit, MapFiles
from ghostplay._model.finding import Finding, Suspect
from ghostplay._model.flow import Flow
from ghostplay._model.kernels import GeneratorKernels, SimulatorKernels
from ghostplay._model.level import Chord, Level, LevelSet
from ghostplay._model.motion import Motion, Plans
from ghostplay._model.observation import FIRST_KINDS, Observation
from ghostplay._model.player import Player
from ghostplay._model.result import Outcomes, Provenance, Replay, Result
from ghostplay._model.scene import SHAPE, Scene
from ghostplay._model.scores import Learned, Scores
from ghostplay._model.song import Song
from ghostplay._model.training_data import TrainingData


@define(eq=False, kw_only=True)
class State:
    """A play in progress. A simulator subclasses it for all that changes, and keeps these fields up to date."""

    level: Level
    player: Player
    time_s: float = 0.0  # of the last frame played
    done: bool = False
    # A reactive level's luck, which each run seeds anew. Only `advance` may draw from it, and only as time passes.
    dice: np.random.Generator = field(factory=lambda: np.random.default_rng(0), repr=False)


StateT = TypeVar("StateT", bound=State)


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


class Simulator(ABC, Generic[StateT]):
    """Applies a game's rules to motion."""

    def declines(self, level: Level) -> str | None:
        """Say why it cannot score one of its game's levels truthfully, if so. A playtest then skips the level."""
        return None

    @abstractmethod
    def start(self, level: Level, player: Player) -> StateT:
        """Make the state before the first frame."""

    @abstractmethod
    def evaluate(self, state: StateT, plans: Plans) -> Outcomes:
        """Score each plan as if it were the next frames, leaving the state as it is. One term must be named `score`."""

    @abstractmethod
    def advance(self, state: StateT, motion: Motion) -> None:
        """Play the next frames, and set `state.time_s` and `state.done`.

        How a motion is cut into pieces must not change the result.
        """

    @abstractmethod
    def result(self, state: StateT) -> Result:
        """Return the record of the play, as if it ended now."""

    def kernels(self, state: StateT) -> SimulatorKernels | None:
        """Return `evaluate` and `advance` as compiled functions, as `Generator.kernels` does."""
        return None


@frozen(eq=False, kw_only=True)
class Turn:
    """What a generator is given to propose the next chunk of motion."""

    observation: Observation
    recent: Motion  # the chunk just played; at first, one frame of standing
    player: Player
    rng: np.random.Generator
    memory: Any = None  # what Generator.start returned
    # From some of the level's strikes or touches, a skill from 0 to 1 and any Sensitivity, to their rows of DEMAND.
    demand: DemandLookup = usual_demand
    first_plan_only: bool = False  # the others will be asked for if they are needed; see Generator.proposes_lazily


class Generator(ABC):
    """Proposes head and hand motion."""

    # The tables of Goals that it follows, or ("streams",) if it reads those instead. A game that needs another kind
    # refuses it. With None it may play any game, with a warning if that needs more than strikes and hazards.
    goal_kinds: ClassVar[tuple[str, ...] | None] = None
    # Set this to have `turn.recent` be what the body really did, with a tracker that has a `follower`.
    sees_body: bool = False
    # Set this if `propose` can give its first plan alone, with `has_more`, when `turn.first_plan_only`. It is then
    # called again for the same turn only if that plan scores below the run's usual, or the selector is no maximiser.
    proposes_lazily: ClassVar[bool] = False

    def start(self, player: Player, rng: np.random.Generator) -> Any:
        """Make the memory for one run. It comes back as `turn.memory`, and may be changed."""
        return None

    @abstractmethod
    def propose(self, turn: Turn) -> Plans:
        """Propose one or more motions, as poses of (plans, frames, 3, 7), for the times after `turn.recent`."""

    def perform(self, turn: Turn, plans: Plans, choice: int) -> Motion:
        """Return the motion that is played for the plan at index `choice`. It may be only the plan's first frames.

        Human error belongs here, where selection cannot undo it.
        """
        return plans[choice]

    def kernels(self, turn: Turn) -> GeneratorKernels | None:
        """Return `propose` and `perform` as compiled functions, from a first turn that observes the game's overview.

        If the simulator has kernels too, and the selector `fixed_weights`, the whole play runs in compiled code, and
        several may run in threads at once. With None the methods are called, so leave the turn as it was.
        """
        return None

    def imitate(self, examples: Sequence[Replay], play: Callable[["Generator"], Sequence[Replay]]) -> Mapping[str, Any]:
        """Return the settings to change, by name, so as to play like the person in `examples`.

        `play` takes a generator, and returns its plays of the same stretches, to compare with the examples.
        """
        return {}

    def training_data(self) -> TrainingData | None:
        """Return the maps and the people that it learned from, for `benchmark` to flag; None if that is not known."""
        return None


class Selector(ABC):
    """Picks one plan."""

    @abstractmethod
    def select(self, outcomes: Outcomes, rng: np.random.Generator) -> int:
        """Return the index of the plan to play. Each of `outcomes.terms` is (plans,). Draw only from `rng`."""

    def fixed_weights(self) -> Mapping[str, float] | None:
        """Return a weight for each term, if `select` always picks the first plan with the highest weighted sum."""
        return None


class Follower(ABC):
    """A body during one play, which follows each chunk as it comes."""

    @abstractmethod
    def follow(self, chunk: Motion, plan: Motion) -> Motion:
        """Return what the body does of the next chunk, over the same span of time.

        `plan` is the chosen plan, which may reach further ahead. A chunk comes long after the last one where a silence
        was skipped.
        """

    @abstractmethod
    def finish(self) -> Motion:
        """Return all that the body did, with its Body, and free whatever it holds. It is called after a fault too."""


class Tracker(ABC):
    """Turns intended motion into what a body does."""

    def declines(self, level: Level) -> str | None:
        """Say why its body cannot play a level truthfully, if so. A playtest then skips the level."""
        return None

    @abstractmethod
    def track(self, motion: Motion, player: Player, rng: np.random.Generator) -> Motion:
        """Return what the body does of a whole play, over the same span of time; that is what gets scored.

        `motion.poses` is (frames, 3, 7), in metres and quaternions, and must not be changed: make a new Motion from a
        copy. Returning `motion` itself saves scoring it again. Draw only from `rng`.
        """

    def follower(self, first: Motion, player: Player, rng: np.random.Generator) -> Follower | None:
        """Start a body at one frame of standing, for a generator that `sees_body`. With None, `track` is used."""
        return None


class Predictor(ABC):
    """Learns from scores, real and simulated, and predicts unseen pairs."""

    # Set this to get the demand model's rating of each level too, as simulated rows by a player named "(rating)".
    takes_rating: ClassVar[bool] = False

    @abstractmethod
    def fit(self, scores: Scores, rng: np.random.Generator) -> Learned:
        """Learn from rows of which at least one is real, and return the model as named arrays of numbers or text."""

    @abstractmethod
    def predict(self, model: Learned, players: NDArray[np.str_], levels: NDArray[np.str_]) -> Floats:
        """Return the real accuracy to expect, from 0 to 1, for each pair of names. All three are (pairs,).

        The model may never have met a player or a level.
        """
