import ghostplay
from ghostplay.testing import check_plugin


def test_it_conforms():
    check_plugin("my-generator")


def test_it_earns_points():
    result = ghostplay.playtest(ghostplay.example(), level="Easy", players=["casual"], runs=1, generator="my-generator")
    assert result.levels[0].players[0].accuracy > 0.2
