"""Make the captioned plays and the frames that the shipped Promptable Game Models are trained on.

    python benchmarks/directing_data.py DATA [--game beatsaber|duel]... [--only captions|frames] [--out out]

DATA has clips/, replays/ and maps/. Simulated players also play drills: sparse notes with every direction equally
likely, which real maps lack. The duels are against random opponents.
"""

import json
import tempfile
from pathlib import Path

import numpy as np

from cli import make_parser
from ghostplay_pgm.api import caption, film

DRILL_S = 40
DUEL_S = 30
FRAMES_PER_CLIP = {"beatsaber": 20, "duel": 12}
WALL_CHANCE = 0.12
DOUBLE_CHANCE = 0.12
SIDEWAYS = (2, 3)  # cut directions
WALL_SHAPES = [(0, 1, 4), (0, 0, 2), (2, 0, 2)]  # column, v2 type and width: crouch, left half, right half
OPPONENT_RANGES = {
    "attacks_per_s": (0.2, 1.2),
    "counter_chance": (0, 1),
    "reaction_s": (0.1, 0.4),
    "quick_defence_chance": (0, 1),
}


def random_wall(beat, rng):
    """Draw a short wall to duck under or to step around."""
    column, wall_type, width = WALL_SHAPES[rng.integers(3)]
    return {
        "_time": beat,
        "_lineIndex": column,
        "_type": wall_type,
        "_duration": rng.uniform(0.2, 0.5),
        "_width": width,
    }


def random_cell(hand, direction, rng, *, is_double):
    """Pick a (column, row) on the hand's side. A double's two notes are placed so that the sabers do not meet."""
    # The order of these draws, used or not, fixes the drills that the shipped models were trained on.
    if is_double and direction in SIDEWAYS:
        rng.integers(3)
        return 1 + hand, 2 * hand
    column = 2 * hand + int(rng.integers(2))
    if is_double:
        return 3 * hand, 1
    return column, int(rng.integers(3))


def write_drill(folder, rng):
    """Write a Beat Saber map of random single notes, doubles and walls, at 60 BPM. Return its folder."""
    notes = []
    walls = []
    beat = 3.0
    while beat < DRILL_S:
        draw = rng.random()
        direction = int(rng.integers(8))
        if draw < WALL_CHANCE:
            walls.append(random_wall(beat, rng))
            beat += 0.7
        else:
            is_double = draw < WALL_CHANCE + DOUBLE_CHANCE
            hands = [0, 1] if is_double else [int(rng.integers(2))]
            for hand in hands:
                column, row = random_cell(hand, direction, rng, is_double=is_double)
                notes.append(
                    {"_time": beat, "_lineIndex": column, "_lineLayer": row, "_type": hand, "_cutDirection": direction}
                )
        beat += rng.uniform(0.35, 1.0) if rng.random() < 0.5 else rng.uniform(1.0, 2.6)
    level = {"_difficulty": "Normal", "_beatmapFilename": "Normal.dat", "_noteJumpMovementSpeed": 14}
    sets = [{"_beatmapCharacteristicName": "Standard", "_difficultyBeatmaps": [level]}]
    info = {"_version": "2.0.0", "_songName": "Drill", "_beatsPerMinute": 60, "_difficultyBeatmapSets": sets}
    beatmap = {"_version": "2.0.0", "_notes": notes, "_obstacles": walls}
    folder.mkdir()
    (folder / "Info.dat").write_text(json.dumps(info), encoding="utf-8")
    (folder / "Normal.dat").write_text(json.dumps(beatmap), encoding="utf-8")
    return folder


def write_duel(folder, rng):
    """Write a duel against one random opponent. Return its folder."""
    opponent = {name: rng.uniform(*bounds) for name, bounds in OPPONENT_RANGES.items()}
    opponent |= {"defence": str(rng.choice(["learned", "clips"])), "seconds": DUEL_S}
    folder.mkdir()
    (folder / "duel.json").write_text(json.dumps({"format": "duel", "opponents": [opponent]}), encoding="utf-8")
    return folder


def caption_beat_saber(data, out, scratch, rng):
    """Caption drills, human plays, and simulated plays of real maps. Yield what `caption` returns for each."""
    drills = [write_drill(scratch / f"drill-{index}", rng) for index in range(240)]
    yield caption(out, game="beatsaber", maps=drills, players=("skilled", "expert", "elite"), plays=len(drills))
    yield caption(out, game="beatsaber", replays=[data / "clips", data / "replays"], seconds=300)
    yield caption(out, game="beatsaber", maps=[data / "maps"], players=("expert", "elite"), plays=220, seconds=50)


def caption_duels(_data, out, scratch, rng):
    """Caption duels against random opponents. Yield what `caption` returns."""
    duels = [write_duel(scratch / f"duel-{index}", rng) for index in range(320)]
    yield caption(out, game="duel", maps=duels, plays=len(duels))


CAPTIONERS = {"beatsaber": caption_beat_saber, "duel": caption_duels}


def main():
    """Make the data."""
    parser = make_parser(__doc__)
    parser.add_argument("--game", action="append", choices=list(CAPTIONERS), help="only this game; may be repeated")
    parser.add_argument("--out", type=Path, default=Path("out"), help="the folder for captions/ and frames/")
    parser.add_argument("--only", choices=["captions", "frames"], help="make only these")
    args = parser.parse_args()
    for game in args.game or CAPTIONERS:
        if args.only != "frames":
            with tempfile.TemporaryDirectory() as scratch:
                rng = np.random.default_rng(0)
                print(game, *CAPTIONERS[game](args.data, args.out / "captions" / game, Path(scratch), rng))
        if args.only != "captions":
            maps = [args.data / "maps"] if game == "beatsaber" else []
            film(args.out / "frames" / game, game=game, maps=maps, clips=52, frames=FRAMES_PER_CLIP[game])


if __name__ == "__main__":
    main()
