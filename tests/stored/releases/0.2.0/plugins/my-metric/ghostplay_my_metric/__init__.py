"""What this plugin offers. Keep imports light here: Ghostplay loads this module for every command."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_metrics() -> list[Offer]:
    return [Offer("my-metric", "ghostplay_my_metric.metric:MyMetric", "The fraction of the time that the head is still")]
