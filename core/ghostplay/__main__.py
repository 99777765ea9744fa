"""The entry point of the `ghostplay` command, and of `python -m ghostplay`."""

import os
import sys


def run() -> int:
    """Run the command line, and return its exit code."""
    # Our matrices are small, so extra BLAS threads only spin. NumPy reads this once, as it is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from ghostplay._cli.main import main

    return main()


if __name__ == "__main__":
    sys.exit(run())
