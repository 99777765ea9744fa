"""One job, in a process of its own, so that it can be stopped at once and can take nothing else down."""

import os
import shutil
import signal
from multiprocessing.connection import Connection
from pathlib import Path

from pydantic import BaseModel

import ghostplay

REPORT_NAME, MAP_NAME, SCRATCH_NAME = "report.html", "map.zip", "scratch"


class Order(BaseModel, extra="forbid"):
    """With a game, the file is a song to make a map of. Without, it is a map to playtest."""

    game: str | None = None
    difficulties: list[str] = []
    curves: dict[str, list[tuple[float, float]]] = {}


def work(order: Order, upload: Path, folder: Path, registry: Path | None, line: Connection) -> None:
    """Send the share that is done as it grows, or the words of an error. The results are left in the folder."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to answer
    out = folder / SCRATCH_NAME / "out"

    def progress(done: int, total: int) -> None:
        line.send(done / total)

    try:
        if order.game is None:
            ghostplay.save(ghostplay.playtest(upload, registry=registry, progress=progress), out)
            (out / REPORT_NAME).replace(folder / REPORT_NAME)
        else:
            ghostplay.generate(
                upload,
                out,
                game=order.game,
                difficulties=order.difficulties,
                settings={"curves": order.curves},
                registry=registry,
                progress=progress,
            )
            _pack(out, folder)
    except ghostplay.GhostplayError as error:
        line.send(str(error).replace(f"{upload.parent}{os.sep}", ""))
    except OSError as error:
        line.send(f"The results cannot be stored: {error.strerror}.")


def _pack(out: Path, folder: Path) -> None:
    shutil.copyfile(out / "playtest" / REPORT_NAME, folder / REPORT_NAME)
    shutil.rmtree(out / "playtest" / "replays", ignore_errors=True)  # they would dwarf the map
    shutil.make_archive(str((folder / MAP_NAME).with_suffix("")), "zip", out)
