"""Utilities for plugins that use PyTorch: devices, checkpoints, a training loop and the Muon optimiser.

Importing this module imports torch.
"""

from ghostplay._util.learning import (
    arrays_of,
    descend,
    device_named,
    on_one_thread,
    resume,
    save_checkpoint,
    seed_step,
    train_loop,
)
from ghostplay._util.muon import Muon

__all__ = [
    "Muon",
    "arrays_of",
    "descend",
    "device_named",
    "on_one_thread",
    "resume",
    "save_checkpoint",
    "seed_step",
    "train_loop",
]
