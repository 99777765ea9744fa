"""What this plugin offers. Keep imports light here: Ghostplay loads this module for every command."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_trackers() -> list[Offer]:
    return [Offer("my-tracker", "ghostplay_my_tracker.tracker:MyTracker", "Hands that lag behind what was meant")]
