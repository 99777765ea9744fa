"""A local page for people without a terminal. It is reached as `ghostplay serve`; its modules are private."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_commands() -> list[Offer]:
    summary = "Open a page on this machine to playtest maps and make them from songs."
    return [Offer("serve", f"{__name__}.command:serve", summary, extra="ghostplay[web]")]
