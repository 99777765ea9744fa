"""A quick slice of tests/support/fuzzing.py."""

import pytest

from support.fuzzing import TARGETS, opens, sound_files


@pytest.mark.parametrize("target", TARGETS)
def test_a_spoilt_file_gives_a_result_or_our_own_error(target):
    files = sound_files(target)
    assert opens(target, files)
    assert not all([opens(target, files, number) for number in range(8 if target == "xror" else 25)])  # noqa: C419
