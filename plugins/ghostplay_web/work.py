"""One job, in a process of its own, so that it can be stopped at once and can take nothing else down."""

import multiprocessing
import os
import shutil
import signal
import tempfile
import threading
from multiprocessing.connection import Connection
from pathlib import Path

from pydantic import BaseModel, Field, NonNegativeInt

import ghostplay

REPORT_NAME, MAP_NAME, SCRATCH_NAME = "report.html", "map.zip", "scratch"
SHARED_NAMES = "shared.zip", "shared.synth"  # the map alone, as its game takes it

_LIKE_NAME = "the map to take after.zip"


class Order(BaseModel, extra="forbid"):
    """With a game, the file is a song to make a map of. Without, it is a map to redo some beats of, or to playtest."""

    game: str | None = Field(None, pattern="^[^:]*$")  # a request may not name a module to import
    difficulties: list[str] = []
    curves: dict[str, list[tuple[float, float]]] = {}
    stars: list[float] = []
    player: str | None = None
    accuracy: float | None = None
    like_bytes: NonNegativeInt = 0  # so many at the end of the body are the zip of a map to take after

    beats: tuple[float, float] | None = None
    level: str | None = None
    new_rhythm: bool = False
    seed: NonNegativeInt = 0


def work(order: Order, upload: Path, folder: Path, registry: Path | None, line: Connection) -> None:
    """Send the share that is done as it grows, or the words of an error. The results are left in the folder."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to answer
    threading.Thread(target=_exit_with_server, daemon=True).start()
    tempfile.tempdir = str(folder / SCRATCH_NAME)  # so that cancelling the job removes its temporary files too
    out = folder / SCRATCH_NAME / "out"

    def progress(done: int, total: int) -> None:
        line.send(done / total)

    try:
        if order.game is not None:
            aims = order.model_dump(include={"difficulties", "stars", "player", "accuracy", "seed"})
            like, settings = _split_off(upload, order.like_bytes), {"curves": order.curves}
            ghostplay.generate(
                upload, out, game=order.game, like=like, settings=settings, registry=registry, progress=progress, **aims
            )
            _pack(out, folder)
        elif order.beats:
            stretch = order.model_dump(include={"beats", "level", "new_rhythm", "seed"})
            ghostplay.redo(upload, out, registry=registry, progress=progress, **stretch)
            _pack(out, folder)
        else:
            ghostplay.save(ghostplay.playtest(upload, registry=registry, progress=progress), out)
            (out / REPORT_NAME).replace(folder / REPORT_NAME)
    except ghostplay.GhostplayError as error:
        line.send(str(error).replace(f"{upload.parent}{os.sep}", ""))
    except OSError as error:
        line.send(f"The results cannot be stored: {error.strerror}.")


def _exit_with_server() -> None:
    """End this process when the server ends, or a killed server's job would go on writing files."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


def _split_off(upload: Path, count: int) -> Path | None:
    """Move the upload's last bytes into a file of their own."""
    if not count:
        return None
    content, like = upload.read_bytes(), upload.with_name(_LIKE_NAME)
    upload.write_bytes(content[:-count])
    like.write_bytes(content[-count:])
    return like


def _pack(out: Path, folder: Path) -> None:
    """Keep the report and the map's archives. A game's own archive has only the files that the map uses."""
    (out / "playtest" / REPORT_NAME).replace(folder / REPORT_NAME)
    shutil.rmtree(out / "playtest")
    for name in SHARED_NAMES:
        for archive in out.glob(f"*{Path(name).suffix}"):
            shutil.copyfile(archive, folder / MAP_NAME)
            archive.replace(folder / name)
    if not (folder / MAP_NAME).exists():
        shutil.make_archive(str((folder / MAP_NAME).with_suffix("")), "zip", out)
