"""What this plugin offers. Keep imports light here: Ghostplay loads this module for every command."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_designers() -> list[Offer]:
    return [Offer("my-designer", "ghostplay_my_designer.designer:MyDesigner", "Borrows phrases from the game's example")]
