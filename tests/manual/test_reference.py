"""docs/reference is what the code says today, and leaves out nothing that is public."""

import re
import runpy

import pytest

import ghostplay
from support.maps import ROOT


@pytest.fixture(scope="module")
def pages():
    return runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["pages"]()


def test_the_reference_is_not_stale(pages):
    stale = [path.name for path, text in pages.items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run `make reference`"


def test_the_reference_has_every_public_name(pages):
    headings = re.findall(r"^##+ (?:class )?(.+)$", "\n".join(pages.values()), flags=re.MULTILINE)
    assert [name for name in ghostplay.__all__ if f"ghostplay.{name}" not in headings] == []
