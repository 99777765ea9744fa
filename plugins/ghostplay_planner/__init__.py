"""Model-based players that need no training data and know no game, only goals.

They are reached by their registered names; the modules are private.
"""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_generators() -> list[Offer]:
    planners = (
        ("planner", "Planner", "Whichever of the three planners follows the game's goals"),
        ("swing-planner", "SwingPlanner", "Swings a tool in each hand through strikes, within a person's limits"),
        ("reach-planner", "ReachPlanner", "Moves bare hands to touches, along paths and into poses"),
        ("fencing-planner", "FencingPlanner", "Strikes at openings and blocks, with one tool in both hands"),
    )
    return [Offer(name, f"{__name__}.planner:{cls}", summary) for name, cls, summary in planners]
