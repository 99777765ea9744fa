"""Fixtures for the Promptable Game Model's tests."""

import pytest

from support.text_encoder import write_encoder


@pytest.fixture(scope="session")
def encoder(tmp_path_factory):
    """The folder of a tiny text encoder."""
    return write_encoder(tmp_path_factory.mktemp("encoder"))
