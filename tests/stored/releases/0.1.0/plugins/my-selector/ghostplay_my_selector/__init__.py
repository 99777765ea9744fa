"""What this plugin offers. Keep imports light here: Ghostplay loads this module for every command."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_selectors() -> list[Offer]:
    return [Offer("my-selector", "ghostplay_my_selector.selector:MySelector", "Any plan that is nearly the best")]
