"""When a hammer's head comes down on a drum, or out onto a shield."""

import numpy as np

from ghostplay import Floats, Part, Table, axes_of

TOUCH = np.dtype([("plan", "i8"), ("time_s", "f8"), ("pad", "i8")])


def touches(pads: Table, hammer_m: float, times_s: Floats, poses: Floats) -> Table:
    """Of TOUCH, by plan and time, from poses, (plans, frames, 3, 7). A head must leave a pad to touch it again."""
    hands = poses[:, :, Part.LEFT :].astype(float)
    heads = hands[..., :3] + hammer_m * axes_of(hands)[..., 2, :]  # (plans, frames, hands, 3)
    depths_m = heads @ pads["direction"].T - (pads["centre"] * pads["direction"]).sum(axis=1)
    plan, frame, hand, pad = np.nonzero((depths_m[:, :-1] < 0) & (depths_m[:, 1:] >= 0))
    before_m, after_m = depths_m[plan, frame, hand, pad], depths_m[plan, frame + 1, hand, pad]
    shares = before_m / (before_m - after_m)
    starts, ends = heads[plan, frame, hand], heads[plan, frame + 1, hand]
    off_m = np.linalg.norm(starts + shares[:, None] * (ends - starts) - pads["centre"][pad], axis=1)
    found = np.zeros(len(plan), TOUCH)
    found["plan"], found["pad"] = plan, pad
    found["time_s"] = times_s[frame] + shares * (times_s[frame + 1].astype(float) - times_s[frame])
    return np.sort(found[off_m <= pads["radius_m"][pad]])
