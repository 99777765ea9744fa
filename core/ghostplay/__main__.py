"""`python -m ghostplay`, for when the script is not on the PATH."""

import sys

from ghostplay._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
