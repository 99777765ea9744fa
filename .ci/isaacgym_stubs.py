"""Copy isaacgym-stubs to where mypy looks, renaming the attributes called `lambda`, which are not valid Python."""

import re
import sys
from importlib import metadata
from pathlib import Path

source = Path(metadata.distribution("isaacgym-stubs").locate_file("isaacgym-stubs/gymapi.pyi"))
folder = Path(sys.argv[1], "isaacgym")
folder.mkdir(parents=True, exist_ok=True)
(folder / "__init__.pyi").touch()
(folder / "gymapi.pyi").write_text(re.sub(r"\blambda\b", "lambda_", source.read_text("utf-8")), encoding="utf-8")
