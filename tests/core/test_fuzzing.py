"""A quick sample of tests/support/fuzzing.py."""

import pytest

from support.fuzzing import TARGETS, opens, valid_files


@pytest.mark.parametrize("target", TARGETS)
def test_a_corrupt_file_gives_a_result_or_a_ghostplay_error(target):
    files = valid_files(target)
    assert opens(target, files)
    input_count = 8 if target == "xror" else 25
    opened = [opens(target, files, number) for number in range(input_count)]
    assert not all(opened)
