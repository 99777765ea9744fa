"""What users stored with a release opens in every later one. Add to tests/stored, and never change what is there."""

from pathlib import Path

from authoring import stream, write_map

STORED = Path(__file__).parents[1] / "stored"


def test_results_of_format_1(cli, tmp_path):
    mended = write_map(tmp_path / "map", stream(3, 6))
    (level,) = cli("compare", STORED / "results-1.json", mended, "--json").objects[0]["levels"]
    assert [player["name"] for player in level["players"]] == ["casual"]
    assert [finding["kind"] for finding in level["fixed"]] == ["wall with no way past"]


def test_a_registry_of_format_1(cli, easy):
    (result,) = cli("playtest", easy, "--registry", STORED / "registry-1.yaml", "--preset", "thrice", "--json").objects
    (player,) = result["levels"][0]["players"]
    assert (result["components"]["selector"], player["name"], len(player["runs"])) == ("softmax", "mine", 3)
