"""A physically simulated body that follows a VR player's head and hands (section 5 of the Robo-Saber paper).

The name comes from Perpetual Humanoid Control (Luo et al., 2023). Here a model-based controller moves the body, and a
policy in PHC's form can be trained on top of it. Use it by its registered names: all its modules are private.

Start reading at `tracker`, and then `rollout` and `humanoid`. The subpackages are:

- `body`: the anatomy, the rigid-body model and the muscles.
- `control`: reference trajectories, footstep planning and the whole-body controller.
- `engines`: MuJoCo and Isaac Gym behind one interface.
- `learning`: the optional policy and its training.

Each hook here returns `Offer`s, which give a name and the import path of its class.
"""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_trackers() -> list[Offer]:
    """Register `phc` as a tracker: a simulated body that follows an intended motion as well as it can."""
    summary = "A whole body in MuJoCo, or in Isaac Gym (untested on hardware)"
    return [Offer("phc", f"{__name__}.tracker:Phc", summary, extra="ghostplay[physics]")]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    """Register the trainer `phc`, which trains the optional policy."""
    target = f"{__name__}.learning.trainer:PhcTrainer"
    return [Offer("phc", target, "Trains the phc tracker's policy", extra="ghostplay[physics-training]")]
