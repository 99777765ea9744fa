"""Conformance checks for a DifficultyModel."""

from ghostplay._kit.conformance.fixture import Fixture, copy_by_pickle, is_same, require
from ghostplay._play.assessment import assess


def estimates_have_their_shape(fixture: Fixture) -> None:
    """Check the shape and range of every estimate."""
    _collect_estimates(fixture)  # the assessment validates each estimate


def is_deterministic(fixture: Fixture) -> None:
    """Check that the same strikes get the same estimates."""
    require(
        is_same(_collect_estimates(fixture), _collect_estimates(fixture)),
        "the same strikes must get the same estimates",
    )


def pickles(fixture: Fixture) -> None:
    """Check that the model can be sent to a worker process."""
    copy_by_pickle(fixture.component, "the difficulty model")


def _collect_estimates(fixture: Fixture) -> list[object]:
    """Ask the model for everything that it can estimate about the level."""
    assessment = assess(fixture.agent, fixture.level)
    causes = assessment.causes(int(assessment.risk.argmax()))
    demands = [assessment.demand(assessment.strikes, skill) for skill in (0.0, 1.0)]
    return [assessment.risk, causes, assessment.rating(), demands]


CHECKS = estimates_have_their_shape, is_deterministic, pickles
