"""report.html: one file that needs no network."""

import base64
import functools
import hashlib
from contextlib import suppress
from importlib import resources

import jinja2

from ghostplay._playtest import wording
from ghostplay._playtest.report.stage import stage_of
from ghostplay._playtest.report.timeline import SIZE, timeline_of
from ghostplay._playtest.results import Playtest, shareable_header
from ghostplay._roles.capability import require_support
from ghostplay._roles.drawing import SupportsReadSong
from ghostplay._types.runs import PlayerResults
from ghostplay._util.errors import GhostplayError
from ghostplay._util.statistics import critical_t

REVISION_NAME = ".revision.svg"

# Each uses only earlier ones.
_SCRIPTS = "unpack", "space", "clip", "drawing", "viewer", "song", "phases", "controls", "live"
_DOUBT = 0.05
_LONGEST_SONG_BYTES = 25 << 20


def render(playtest: Playtest, revision: int | None = None) -> str:
    images = "data:" if revision is None else "data: file: 'self'"
    return filled(
        "report.html",
        images,
        playtest=playtest,
        header=shareable_header(playtest),
        stage=stage_of(playtest),
        song=_song(playtest),
        revision=revision,
    )


def filled(template: str, images: str = "data:", **values: object) -> str:
    style, script = _asset("report.css"), "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    # Nothing else may load or run, whatever a title holds.
    policy = f"default-src 'none'; img-src {images}; media-src blob:"
    policy += f"; style-src {_digest(style)}; script-src {_digest(script)}"
    return _template(template).render(style=style, script=script, policy=policy, **values)


def revision_image(revision: int) -> bytes:
    """A page on disk may read no file, but it may show an image. This one's width is the revision."""
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="{revision}" height="1"/>'.encode("ascii")


@functools.cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"words": wording, "margin": _margin, "timeline_of": timeline_of, "SIZE": SIZE}
    return environment.get_template(name, globals={"REVISION_NAME": REVISION_NAME})


def _song(playtest: Playtest) -> str:
    """In base 64; empty if there is none. The map may have gone since it was read, or never have been a file."""
    with suppress(GhostplayError):
        song = require_support(playtest._reader, SupportsReadSong).read_song(playtest.source.path)
        if song and len(song) <= _LONGEST_SONG_BYTES:
            return base64.b64encode(song).decode()
    return ""


def _asset(name: str) -> str:
    return (resources.files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _margin(player: PlayerResults) -> float | None:
    """Half the width of the 95% interval for a player's mean accuracy."""
    error = player.accuracy_error
    return None if error is None else error * critical_t(_DOUBT, len(player.runs) - 1)
