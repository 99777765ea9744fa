"""`ghostplay serve`: a local web page for people who do not use a terminal. Its modules are private.

Start at `command`. `app` has the routes, `jobs` the queue, and `worker` what one job does. The page is in page/.
"""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_commands() -> list[Offer]:
    """Register the `serve` command, with its import path and summary."""
    summary = "Open a page on this machine to playtest maps and make them from songs."
    return [Offer("serve", f"{__name__}.command:serve", summary, extra="ghostplay[web]")]
