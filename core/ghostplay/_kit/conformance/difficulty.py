"""Conformance checks for a DifficultyModel, which predicts how hard each of a level's strikes (notes to hit) is.

A check raises an error if it fails. Its `fixture` holds the model under test as `component`, a level, and a simulated
player (`agent`) that uses the model.
"""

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
    """Return every kind of estimate that the model makes about the level.

    These are each strike's chance of a miss, the reasons for the riskiest strike, the level's star rating, and each
    strike's predicted aim error and swing size (its demand) at the lowest and highest skill.
    """
    assessment = assess(fixture.agent, fixture.level)
    causes = assessment.causes(int(assessment.risk.argmax()))
    demands = [assessment.demand(assessment.strikes, skill) for skill in (0.0, 1.0)]
    return [assessment.risk, causes, assessment.rating(), demands]


CHECKS = estimates_have_their_shape, is_deterministic, pickles
