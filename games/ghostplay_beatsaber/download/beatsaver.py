"""A client for BeatSaver's API, with a cache of the maps that it has downloaded."""

import io
import json
import re
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from attrs import field, frozen, validators

from ghostplay import FileError, write_atomically
from ghostplay.reading import user_cache

if TYPE_CHECKING:
    from ghostplay_beatsaber.download.web import Client

_MAP_ID = re.compile("[0-9a-f]{1,7}")
_MAP_HASH = re.compile("[0-9a-f]{40}")
_DOMAIN = ".beatsaver.com"  # its files come from other hosts than its API
_MAX_RESPONSE_BYTES = 4 << 20
_MAX_ZIP_BYTES = 256 << 20

# The maps that BeatSaver turned out not to have. Many replays may name the same one, and it is asked for only once.
_missing_hashes: set[tuple["BeatSaver", str]] = set()


@frozen(kw_only=True)
class BeatSaver:
    """The settings for downloading maps from BeatSaver."""

    url: str = field(default="https://api.beatsaver.com", validator=validators.matches_re(r"https?://[\w.:/~-]+"))
    cache: Path | None = None  # by default, in the user's cache folder
    timeout_s: float = field(default=20.0, validator=[validators.gt(0), validators.le(3600)])
    retries: int = field(default=3, validator=[validators.ge(0), validators.le(20)])
    interval_s: float = field(default=0.5, validator=[validators.ge(0), validators.le(60)])  # between two requests

    def download(self, key: str) -> Path | None:
        """Return the path of a map's zip, downloading it into the cache if needed, or None if there is no such map.

        `key` is a BeatSaver id, which gives the map's latest version, or a hash, which gives exactly that version.
        Anything else gives None. A download that fails raises FileError.
        """
        key = key.strip().lower().removeprefix("custom_level_")
        if _MAP_HASH.fullmatch(key):
            return self._download_by_hash(key)
        version = self._look_up(key) if _MAP_ID.fullmatch(key) else None
        return self._fetch_zip(*version) if version else None

    def _download_by_hash(self, map_hash: str) -> Path | None:
        """Return one version's cached zip, downloading it if needed, or None if BeatSaver does not have it.

        If the API does not list the version, its file's usual address is tried. A missing version is not asked for
        again in this process.
        """
        if self._cache_path(map_hash).is_file():
            return self._cache_path(map_hash)
        if (self, map_hash) in _missing_hashes:
            return None
        version = self._look_up(map_hash) or (map_hash, self.file_url(map_hash))
        path = self._fetch_zip(*version)
        if path is None:
            _missing_hashes.add((self, map_hash))
        return path

    def _fetch_zip(self, map_hash: str, url: str) -> Path | None:
        """Download a zip unless it is cached, and return its path.

        Return None if nothing is at the address, and raise FileError if what is there is not a whole zip.
        """
        path = self._cache_path(map_hash)
        if not path.is_file():
            content = self._client.get(url, _MAX_ZIP_BYTES)
            if content is None:
                return None
            if not zipfile.is_zipfile(io.BytesIO(content)):
                raise FileError(f"{url}: is not a whole zip file")
            write_atomically(path, content)
        return path

    def file_url(self, map_hash: str) -> str:
        """Return the address at which any published version is kept. The API lists only a map's current one."""
        cdn_url = self.url.rstrip("/").replace(f"//api{_DOMAIN}", f"//cdn{_DOMAIN}")
        return f"{cdn_url}/{map_hash}.zip"

    def _look_up(self, key: str) -> tuple[str, str] | None:
        """Ask the API for the hash and the zip's address of a version, given its hash or its map's id.

        Return None if there is no such version. Raise FileError if the response is malformed.
        """
        is_hash = bool(_MAP_HASH.fullmatch(key))
        url = f"{self.url.rstrip('/')}/maps/{'hash' if is_hash else 'id'}/{key}"
        response = self._client.get(url, _MAX_RESPONSE_BYTES)
        if response is None:
            return None
        try:
            listed = json.loads(response)["versions"]
            newest_first = sorted(listed, key=lambda version: version.get("createdAt", ""), reverse=True)
            versions = [(version["hash"].lower(), str(version["downloadURL"])) for version in newest_first]
        except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
            raise FileError(f"{url}: does not answer as BeatSaver does") from error
        for map_hash, zip_url in versions:
            # The hash becomes a file's name, so a malformed one is never used.
            if _MAP_HASH.fullmatch(map_hash) and (map_hash == key or not is_hash):
                return map_hash, zip_url
        return None

    def _cache_path(self, map_hash: str) -> Path:
        return (self.cache or user_cache() / "beatsaver") / f"{map_hash}.zip"

    @property
    def _client(self) -> "Client":
        """An HTTP client with these settings."""
        from ghostplay_beatsaber.download.web import Client  # requests is slow to import

        return Client(
            is_trusted=self.is_trusted, timeout_s=self.timeout_s, retries=self.retries, interval_s=self.interval_s
        )

    def is_trusted(self, url: str) -> bool:
        """Return whether an address has the API's scheme, and either its host or another in BeatSaver's domain."""
        try:
            api = urlsplit(self.url)
            other = urlsplit(url)
        except ValueError:
            return False
        both_in_domain = all(re.fullmatch(rf"[\w.-]+{re.escape(_DOMAIN)}", parts.netloc) for parts in (api, other))
        return api.scheme == other.scheme and (api.netloc == other.netloc or both_in_domain)
