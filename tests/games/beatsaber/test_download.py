"""Downloading from a stand-in for BeatSaver on the loopback address. Nothing here reaches the real service."""

import io
import itertools
import json
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import ghostplay
from ghostplay_beatsaber.download.beatsaver import BeatSaver
from support.maps import stream, wall, write_map
from support.replays import changed, recorded, written


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, time.monotonic()))
        answers = self.server.responses.get(self.path, [(404, {}, b"")])
        status, headers, body = answers.pop(0) if len(answers) > 1 else answers[0]
        if status is None:
            self.server.stopped.wait(10)
            return
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    servers = []

    def start():
        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.requests = []
        server.responses = {}
        server.stopped = threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.stopped.set()
        server.shutdown()
        server.server_close()


@pytest.fixture
def service(serve, tmp_path):
    """Start a stand-in for BeatSaver that has one map, and point the working folder's registry to it."""
    server = serve()
    archive = io.BytesIO()
    server.map = write_map(tmp_path / "published", stream(2, 10, 0.5), obstacles=[wall(3, 1, 0, 1)])
    server.hash = ghostplay.read_levels(server.map).hash.lower()
    with zipfile.ZipFile(archive, "w") as packed:
        for file in server.map.iterdir():
            packed.write(file, file.name)
    server.zip = archive.getvalue()
    listing = _version_responses(server.hash, f"{server.url}/map.zip")
    server.responses = {
        "/maps/id/25f": listing,
        f"/maps/hash/{server.hash}": listing,
        "/map.zip": [(200, {}, server.zip)],
    }
    settings = {"url": server.url, "cache": "cache", "interval_s": 0.01, "timeout_s": 0.5, "retries": 2}
    registry = {"games": {"beatsaber": {"settings": {"beatsaber": {"beatsaver": settings}}}}}
    Path("registry.yaml").write_text(json.dumps(registry), encoding="utf-8")
    return server


def _version_responses(hash, url):
    return [(200, {}, json.dumps({"versions": [{"hash": hash, "downloadURL": url}]}).encode())]


def _paths(server):
    return [path for path, _ in server.requests]


def test_playtest_takes_an_id_and_the_cache_saves_asking_again(cli, service):
    played = cli("playtest", "beatsaver:25F", "--player", "expert", "--runs", 1, "--json").objects[0]
    assert played["hash"].lower() == service.hash
    assert cli("inspect", "beatsaver:25f").code == 0
    assert cli("inspect", f"beatsaver:{service.hash}").code == 0
    assert _paths(service) == ["/maps/id/25f", "/map.zip", "/maps/id/25f"]


def test_a_dataset_downloads_only_when_asked_and_once_for_each_map(cli, service):
    play = recorded(service.map)
    service.responses[f"/maps/hash/{'a' * 40}"] = _version_responses(
        "b" * 40, f"{service.url}/map.zip"
    )  # updated since
    for index, hash in enumerate([service.hash, service.hash, "a" * 40, "a" * 40]):
        written(Path(f"replays/{index}.bsor"), changed(play, hash=hash.upper(), player_id=str(index)))
    command = "dataset", "build", "replays", "--no-rebuild", "--json", "--out"
    assert cli(*command, "offline").objects[0]["rejected"] == {"no map": 4}
    assert not service.requests
    assert cli(*command, "online", "--download").objects[0]["rejected"] == {"no map": 2}
    assert _paths(service) == [f"/maps/hash/{service.hash}", "/map.zip", f"/maps/hash/{'a' * 40}", f"/{'a' * 40}.zip"]


@pytest.mark.parametrize("listed", [[(404, {}, b"")], _version_responses("b" * 40, "")])
def test_an_older_version_comes_by_its_hash_alone(cli, service, listed):
    service.responses = {f"/maps/hash/{service.hash}": listed, f"/{service.hash}.zip": [(200, {}, service.zip)]}
    (inspected,) = cli("inspect", f"beatsaver:custom_level_{service.hash.upper()}", "--json").objects
    assert inspected["hash"].lower() == service.hash
    assert BeatSaver().file_url("ab") == "https://cdn.beatsaver.com/ab.zip"


def test_transient_failures_are_retried_no_sooner_than_the_service_asks(cli, service):
    service.responses["/maps/id/25f"] = [
        (429, {"Retry-After": 1}, b""),
        (503, {}, b""),
        *service.responses["/maps/id/25f"],
    ]
    service.responses["/map.zip"][:0] = [(None, {}, b""), (200, {"Content-Length": 9999}, service.zip[:50])]
    assert cli("inspect", "beatsaver:25f").code == 0
    assert _paths(service) == ["/maps/id/25f"] * 3 + ["/map.zip"] * 3
    assert service.requests[1][1] - service.requests[0][1] >= 1


def test_requests_are_rate_limited(service):
    client = BeatSaver(url=service.url, cache=Path("cache"), interval_s=0.1)
    start_s = time.monotonic()
    assert [client.download(key) for key in "1234"] == [None] * 4
    assert all(at_s - start_s >= 0.1 * turn for turn, (_, at_s) in zip(itertools.count(), service.requests))


@pytest.mark.parametrize(
    ("path", "answer", "cause"),
    [
        ("/maps/id/25f", (404, {}, b""), "beatsaver has no such map"),
        ("/maps/id/25f", (500, {}, b""), "it answers 500"),
        ("/maps/id/25f", (200, {}, b"<html>"), "does not answer as BeatSaver does"),
        ("/maps/id/25f", _version_responses("../../outside", "")[0], "beatsaver has no such map"),
        ("/map.zip", (200, {}, b"<html>"), "is not a whole zip"),
    ],
)
def test_a_permanent_failure_gets_one_line_and_leaves_no_file(cli, service, path, answer, cause):
    service.responses[path] = [answer]
    assert cause in cli("inspect", "beatsaver:25f").refusal()
    assert not list(Path("cache").glob("*"))


def test_nothing_is_fetched_from_elsewhere(cli, service, serve):
    elsewhere = serve()
    service.responses["/map.zip"] = [(302, {"Location": f"{elsewhere.url}/map.zip"}, b"")]
    service.responses["/maps/id/1"] = _version_responses(service.hash, f"{elsewhere.url}/map.zip")
    service.responses["/maps/id/2"] = _version_responses(service.hash, (service.map / "Info.dat").as_uri())
    for id in "25f", "1", "2":
        assert "outside the map service" in cli("inspect", f"beatsaver:{id}").refusal()
    assert not elsewhere.requests


@pytest.mark.parametrize(
    ("url", "is_trusted"),
    [
        ("https://r2cdn.beatsaver.com/a.zip", True),
        ("http://r2cdn.beatsaver.com/a.zip", False),
        ("https://beatsaver.com.example/a.zip", False),
        ("https://example.test#.beatsaver.com/a.zip", False),
    ],
)
def test_only_the_services_own_addresses_are_trusted(url, is_trusted):
    assert BeatSaver().is_trusted(url) == is_trusted
