"""OhShape in the Game role: its files, and what mappers should hear of."""

import hashlib
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from attrs import frozen

import ghostplay as gp
from ghostplay.reading import blaming, entries, number, parse_yaml, peek, text
from ghostplay.thresholds import is_under
from ghostplay_ohshape.dance import CODE, Dance, Room, figure, goals_of

MOST_WALLS, LONGEST_S = 20_000, 4 * 3600
# Mean speeds of the head and of a hand from one pose to the next, less the tolerance: brisk, and beyond anybody.
BRISK_M_S, TOO_FAST_M_S = (0.6, 2.0), (2.5, 6.0)


@frozen(kw_only=True)
class OhShape(Room, gp.ChartedGame, gp.SupportsSuspects):
    """One YAML file is one difficulty."""

    display_name = "OhShape"
    example = Path(__file__).with_name("example.yml")
    goal_kinds = ("poses", "touches", "hazards")

    def recognise(self, path: Path) -> float:
        if path.is_dir():
            return 0.9 * any(map(self.recognise, path.glob("*.yml")))
        content = peek(path, "song.yml") or peek(path, "song.yaml")
        return 1.0 if re.search(r"\bobj\s*:\W*(W[PHAC]|CN)\.", content) else 0.3 * (path.suffix.lower() == ".yml")

    def read(self, path: Path) -> gp.LevelSet:
        """A folder's files are its levels."""
        files = sorted(file for file in path.glob("*.yml") if self.recognise(file) == 1) if path.is_dir() else [path]
        levels, warnings, digest = dict[str, Dance](), list[str](), hashlib.sha1(usedforsecurity=False)
        for file in files or [path]:
            with blaming(file):
                digest.update(data := file.read_bytes())
                name = text(song := parse_yaml(data), "difficulty") or "level"
                name = file.stem if name in levels else name
                levels[name] = self._dance(name, song, warnings)
        return gp.LevelSet(
            path=path,
            title=text(song, "title"),
            author=text(song, "author"),
            hash=digest.hexdigest().upper(),
            levels=(*levels.values(),),
            warnings=(*warnings,),
        )

    def _dance(self, name: str, song: dict[str, object], warnings: list[str]) -> Dance:
        if not (listed := [one for level in entries(song, "levels")[:1] for one in entries(level, "sequence")]):
            raise gp.FileError("is not an OhShape song: it has no levels with a sequence")
        walls = {(number(one, "second"), text(one, "obj").strip().upper()) for one in listed}  # twins count once
        if len(walls) > MOST_WALLS or not all(0 <= time_s <= LONGEST_S for time_s, _ in walls):
            raise gp.FileError(f"must have at most {MOST_WALLS:,} objects, each at a second from 0 to {LONGEST_S}")
        if strange := sorted(wall for wall in walls if not CODE.fullmatch(wall[1])):
            first = f"{strange[0][1][:20]!r} at {strange[0][0]:g} s"
            warnings.append(f"{name}: objects with unknown codes are left out: {len(strange)}, the first {first}")
        known = sorted(walls.difference(strange))
        kinds = {"poses": "WP", "punches": "WH", "dodges": "WA", "coins": "CN"}
        ends_s = [
            at_s + (int(code.split(".")[2]) * self.dodge_unit_s if "WA" in code[:2] else 0) for at_s, code in known
        ]
        return Dance(
            id=name,
            counts={kind: sum(code.startswith(start) for _, code in known) for kind, start in kinds.items()},
            first_s=known[0][0] if known else 0.0,
            last_s=max(ends_s, default=0.0),
            skipped=None if any(code[:2] != "WA" for _, code in known) else "it has nothing that earns points",
            walls=(*known,),
            speed_m_s=min(max(number(song, "speed") or 30, 5), 200) / 3.6,
            room=self,
        )

    def goals(self, level: gp.Level, player: gp.Player) -> gp.Goals:
        return goals_of(Dance.expect(level), player)

    def suspects(self, level: gp.Level) -> Iterator[gp.Suspect]:
        """Poses that come too fast. One that is only brisk is reported if players stumble there."""
        poses = [(time_s, code) for time_s, code in Dance.expect(level).walls if code.startswith("WP")]
        for (start_s, first), (end_s, second) in itertools.pairwise(poses):
            head_m, *hands_m = (
                abs(a - b) for a, b in zip(figure(first[3:], self), figure(second[3:], self), strict=True)
            )
            for part, way_m, brisk, most in zip(
                ("the head", "a hand"), (head_m, max(hands_m)), BRISK_M_S, TOO_FAST_M_S, strict=True
            ):
                needed_m = way_m - self.tolerance_m
                if is_under(end_s - start_s, needed_m / brisk):
                    cause = f"From {first} to {second}, {part} has {end_s - start_s:.2f} s to go {way_m:.2f} m."
                    warning = gp.Severity.WARNING
                    least = warning if is_under(end_s - start_s, needed_m / most) else None
                    yield gp.Suspect(
                        kind="fast pose", start_s=start_s, end_s=end_s, cause=cause, at_least=least, at_most=warning
                    )
