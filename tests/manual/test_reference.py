"""The command reference is what the code says today."""

import runpy

from support.maps import ROOT


def test_the_command_reference_is_not_stale():
    script = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["render_page"](), "run `make reference`"
