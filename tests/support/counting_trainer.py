"""A trainer that only counts its steps, for tests of a training run's folder."""

import numpy as np
from attrs import frozen

import ghostplay

WEIGHTS_NAME = "weights.safetensors"


def saved_step(folder):
    """Return the step of the weights in a run's folder, or 0 if there are none."""
    path = folder / WEIGHTS_NAME
    return ghostplay.load_weights(path, "a count")[1]["step"] if path.exists() else 0


@frozen
class Counter(ghostplay.Trainer):
    """Reports each step, and then saves its number as the weights."""

    steps: int = 1

    def train(self, folder):
        for step in range(saved_step(folder) + 1, self.steps + 1):
            yield ghostplay.TrainingReport(step=step, steps=self.steps, figures={"loss": 1 / step})
            ghostplay.save_weights(folder / WEIGHTS_NAME, {"count": np.full(1, step)}, "a count", step=step)


class CounterPlugin:
    """Registers the trainer as "counter"."""

    @ghostplay.hookimpl
    def ghostplay_trainers(self):
        return [ghostplay.Offer("counter", f"{__name__}:Counter")]
