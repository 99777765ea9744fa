"""What users may rely on changes only on purpose."""

import pkgutil

import ghostplay
import surface


def test_the_surface_is_the_stored_one():
    stored, found = set(surface.STORED.read_text(encoding="utf-8").splitlines()), set(surface.lines())
    assert sorted(stored - found) == [], "a promise is broken"
    assert sorted(found - stored) == [], "make it private, or run `python tests/surface.py` to promise it for good"


def test_every_other_module_of_the_core_is_private():
    public = {
        f"ghostplay.{one.name}" for one in pkgutil.iter_modules(ghostplay.__path__) if not one.name.startswith("_")
    }
    assert public == set(surface.MODULES[1:])
