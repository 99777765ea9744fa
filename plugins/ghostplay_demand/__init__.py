"""The demand model: how hard each strike is, learned from people's records. Its modules are private."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_difficulty_models() -> list[Offer]:
    return [Offer("demand", f"{__name__}.model:Demand", "Risk, causes and stars, learned from people's plays")]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    target = f"{__name__}.training.trainer:DemandTrainer"
    return [Offer("demand", target, "Learns from people how hard each strike is", extra="ghostplay[torch]")]
