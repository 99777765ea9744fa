"""Rewriting MJCF so that each body has at most one hinge.

Isaac Gym merges a body's three hinges into a ball joint, whose angles are an exponential map and not the hinges' own.
"""

from __future__ import annotations

from xml.etree import ElementTree

_LINK_INERTIA = {"pos": "0 0 0", "mass": "0.01", "diaginertia": "1e-5 1e-5 1e-5"}  # PhysX needs each link to have mass


def split_multi_hinge_bodies(xml: str) -> str:
    """Move all but the last hinge of each body into light links around it. The same angles give the same pose."""
    model = ElementTree.fromstring(xml)
    for parent in [*model.iter("worldbody"), *model.iter("body")]:
        for index, body in enumerate(list(parent)):
            if len(body.findall("joint")) > 1:
                parent[index] = _wrap_in_links(body)
    return ElementTree.tostring(model, encoding="unicode")


def _wrap_in_links(body: ElementTree.Element) -> ElementTree.Element:
    """Nest a body in one link for each hinge but its last, and return the outermost link."""
    position = body.attrib.pop("pos", "0 0 0")
    outermost = body
    for hinge in reversed(body.findall("joint")[:-1]):
        body.remove(hinge)
        link = ElementTree.Element("body", name=f"{hinge.attrib['name']}_link")
        link.extend([hinge, ElementTree.Element("inertial", _LINK_INERTIA), outermost])
        outermost = link
    outermost.set("pos", position)
    return outermost
