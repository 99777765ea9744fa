"""The manual's examples run, and its links lead somewhere."""

import re

import pytest

from support.manual import BLOCK, PAGES, blocks_of, run_page
from support.maps import ROOT


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=name_of)
def test_a_pages_blocks_run(cli, home, page):
    run_page(cli, page)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_leads_somewhere(page):
    links = re.findall(r"\]\(([^):]+)\)", BLOCK.sub("", page.read_text("utf-8")))
    for target, _, anchor in (link.partition("#") for link in links):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in anchors, target
