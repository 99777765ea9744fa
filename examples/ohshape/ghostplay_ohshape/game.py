"""OhShape as a Game: reading the editor's files, and checking for poses that come too fast."""

import hashlib
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from attrs import frozen

import ghostplay as gp
from ghostplay.reading import Entry, blaming, entries, number, parse_yaml, peek, text
from ghostplay.thresholds import is_under
from ghostplay_ohshape.dance import CODE, Dance, Room, build_goals, duration_s, pose_positions

MAX_OBJECTS = 20_000
MAX_LENGTH_S = 4 * 3600
CODE_PREFIXES = {"poses": "WP", "punches": "WH", "dodges": "WA", "coins": "CN"}

# Mean speeds from one pose to the next, in m/s: one that is fast, and one that nobody reaches.
SPEED_LIMITS_M_S = {"the head": (0.6, 2.5), "a hand": (2.0, 6.0)}


@frozen(kw_only=True)
class OhShape(Room, gp.ChartedGame, gp.SupportsSuspects):
    """OhShape, in which one YAML file is one difficulty. Its settings are the fields of Room."""

    display_name = "OhShape"
    example = Path(__file__).with_name("example.yml")
    goal_kinds = ("poses", "touches", "hazards")

    def recognise(self, path: Path) -> float:
        """Look for an object's code in a YAML file, or in any of a folder's."""
        if path.is_dir():
            return 0.9 if any(map(self.recognise, path.glob("*.yml"))) else 0.0
        content = peek(path, "song.yml") or peek(path, "song.yaml")
        if re.search(r"\bobj\s*:\W*(W[PHAC]|CN)\.", content):
            return 1.0
        return 0.3 if path.suffix.lower() == ".yml" else 0.0

    def read(self, path: Path) -> gp.LevelSet:
        """Read a file as one level, or a folder as a level for each file."""
        files = sorted(file for file in path.glob("*.yml") if self.recognise(file) == 1) if path.is_dir() else [path]
        levels: dict[str, Dance] = {}
        warnings: list[str] = []
        digest = hashlib.sha1(usedforsecurity=False)
        for file in files or [path]:
            with blaming(file):
                data = file.read_bytes()
                digest.update(data)
                song = parse_yaml(data)
                name = text(song, "difficulty") or "level"
                name = file.stem if name in levels else name
                levels[name] = self._parse_level(name, song, warnings)
        return gp.LevelSet(
            path=path,
            title=text(song, "title"),
            author=text(song, "author"),
            hash=digest.hexdigest().upper(),
            levels=tuple(levels.values()),
            warnings=tuple(warnings),
        )

    def _parse_level(self, name: str, song: Entry, warnings: list[str]) -> Dance:
        """Parse a song's first sequence, and append a warning if it has unknown codes. Duplicates count once."""
        sequence = [entry for level in entries(song, "levels")[:1] for entry in entries(level, "sequence")]
        if not sequence:
            raise gp.FileError("is not an OhShape song: it has no levels with a sequence")
        listed = sorted({(number(entry, "second"), text(entry, "obj").strip().upper()) for entry in sequence})
        if len(listed) > MAX_OBJECTS or not all(0 <= time_s <= MAX_LENGTH_S for time_s, _ in listed):
            raise gp.FileError(f"must have at most {MAX_OBJECTS:,} objects, each at a second from 0 to {MAX_LENGTH_S}")
        objects = [(time_s, code) for time_s, code in listed if CODE.fullmatch(code)]
        unknown = [f"{code[:20]!r} at {time_s:g} s" for time_s, code in listed if not CODE.fullmatch(code)]
        if unknown:
            warnings.append(f"{name}: objects with unknown codes are left out: {len(unknown)}, the first {unknown[0]}")
        counts = {kind: sum(code.startswith(prefix) for _, code in objects) for kind, prefix in CODE_PREFIXES.items()}
        speed_km_h = min(max(number(song, "speed") or 30, 5), 200)
        return Dance(
            id=name,
            counts=counts,
            first_s=objects[0][0] if objects else 0.0,
            last_s=max((time_s + duration_s(code, self) for time_s, code in objects), default=0.0),
            skipped=None if len(objects) > counts["dodges"] else "it has nothing that earns points",
            objects=tuple(objects),
            speed_m_s=speed_km_h / 3.6,
            room=self,
        )

    def goals(self, level: gp.Level, player: gp.Player) -> gp.Goals:
        """Return poses, touches for punches and coins, and hazards for dodges."""
        return build_goals(Dance.expect(level), player)

    def suspects(self, level: gp.Level) -> Iterator[gp.Suspect]:
        """Find poses that come too fast. One that is fast but possible is reported only if players miss it."""
        poses = [(time_s, code) for time_s, code in Dance.expect(level).objects if code.startswith("WP")]
        for (start_s, first), (end_s, second) in itertools.pairwise(poses):
            gap_s = end_s - start_s
            moves = zip(pose_positions(first[3:], self), pose_positions(second[3:], self), strict=True)
            head_m, *hands_m = [abs(before - after) for before, after in moves]
            for part, distance_m in ("the head", head_m), ("a hand", max(hands_m)):
                fast_m_s, impossible_m_s = SPEED_LIMITS_M_S[part]
                needed_m = distance_m - self.tolerance_m
                if is_under(gap_s, needed_m / fast_m_s):
                    yield gp.Suspect(
                        kind="fast pose",
                        start_s=start_s,
                        end_s=end_s,
                        cause=f"Fast pose: from {first} to {second}, {part} has {gap_s:.2f} s for {distance_m:.2f} m.",
                        advice="Leave more time between the poses, or make them more alike.",
                        at_least=gp.Severity.WARNING if is_under(gap_s, needed_m / impossible_m_s) else None,
                        at_most=gp.Severity.WARNING,
                    )
