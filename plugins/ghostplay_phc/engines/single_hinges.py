"""MJCF with one hinge in each body.

Isaac Gym makes one ball joint of three hinges in a body, and its angles are then an exponential map, not the hinges'.
"""

from __future__ import annotations

from xml.etree import ElementTree

_LINK = {"pos": "0 0 0", "mass": "0.01", "diaginertia": "1e-5 1e-5 1e-5"}  # PhysX takes no link without a mass


def with_single_hinges(xml: str) -> str:
    """All but a body's last hinge move into light bodies around it, which keeps their order and their meaning."""
    model = ElementTree.fromstring(xml)
    for parent in [*model.iter("worldbody"), *model.iter("body")]:
        for index, body in enumerate(list(parent)):
            if len(body.findall("joint")) > 1:
                parent[index] = _nested(body)
    return ElementTree.tostring(model, encoding="unicode")


def _nested(body: ElementTree.Element) -> ElementTree.Element:
    place, inner = body.attrib.pop("pos", "0 0 0"), body
    for hinge in reversed(body.findall("joint")[:-1]):
        body.remove(hinge)
        link = ElementTree.Element("body", name=f"{hinge.attrib['name']}_link")
        link.extend([hinge, ElementTree.Element("inertial", _LINK), inner])
        inner = link
    inner.set("pos", place)
    return inner
