"""What components that use PyTorch share. Importing this imports torch."""

from ghostplay._base.learning import arrays_of, descend, device_named, on_one_thread, resume, save_checkpoint

__all__ = ["arrays_of", "descend", "device_named", "on_one_thread", "resume", "save_checkpoint"]
