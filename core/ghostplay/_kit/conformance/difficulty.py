"""Checks of a DifficultyModel."""

from ghostplay._kit.conformance.fixture import Fixture, is_same, pickle_copy, require
from ghostplay._play.assessment import assess


def estimates_have_their_shape(fixture: Fixture) -> None:
    _estimates(fixture)  # an assessment checks each answer


def is_deterministic(fixture: Fixture) -> None:
    require(is_same(_estimates(fixture), _estimates(fixture)), "the same strikes must get the same estimates")


def pickles(fixture: Fixture) -> None:
    pickle_copy(fixture.component, "the difficulty model")


def _estimates(fixture: Fixture) -> list[object]:
    assessment = assess(fixture.agent, fixture.level)
    causes = assessment.causes(int(assessment.risk.argmax()))
    demands = [assessment.demand(assessment.strikes, skill) for skill in (0.0, 1.0)]
    return [assessment.risk, causes, assessment.rating(), demands]


CHECKS = estimates_have_their_shape, is_deterministic, pickles
