"""report.html: one file that needs no network."""

import base64
import hashlib
from importlib import resources

import jinja2

from ghostplay._base.statistics import critical_t
from ghostplay._model.playtest import PlayerResults, Playtest
from ghostplay._playtest import wording
from ghostplay._playtest.report.stage import stage_of
from ghostplay._playtest.report.timeline import SIZE, timeline_of

_SCRIPTS = "unpack.js", "space.js", "clip.js", "drawing.js", "viewer.js", "controls.js"  # each uses only earlier ones
_DOUBT = 0.05


def render(playtest: Playtest) -> str:
    style, script = _asset("report.css"), "\n".join(map(_asset, _SCRIPTS))
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"words": wording, "margin": _margin, "timeline_of": timeline_of, "SIZE": SIZE}
    return environment.get_template("report.html").render(
        playtest=playtest,
        stage=stage_of(playtest),
        style=style,
        script=script,
        # Nothing else may load or run, whatever a title holds.
        policy=f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}",
    )


def _asset(name: str) -> str:
    return (resources.files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _margin(player: PlayerResults) -> float | None:
    """Half the width of the 95% interval for a player's mean accuracy."""
    error = player.accuracy_error
    return None if error is None else error * critical_t(_DOUBT, len(player.runs) - 1)
