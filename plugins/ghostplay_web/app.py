"""The local web server's routes: the page, the job queue and the jobs' results.

A job is one uploaded file to process: a map to playtest or partly regenerate, or a song to make a map from.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import FileResponse
from pydantic import ValidationError
from starlette.requests import ClientDisconnect

from ghostplay_web.guard import SameOriginMiddleware
from ghostplay_web.jobs import Job, JobQueue
from ghostplay_web.worker import REPORT_NAME, JobRequest

_PAGE_FOLDER = Path(__file__).with_name("page")
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}  # Windows may guess others
_SECURITY_HEADERS = {"Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'"}


def add_routes(app: FastAPI, jobs: JobQueue, games: Mapping[str, Any], *, port: int, largest_mb: int) -> None:
    """Add the routes to an app, and refuse requests from other sites.

    Args:
        app: The app to add them to.
        jobs: The queue that runs the jobs.
        games: For each game that maps can be generated for, the options that the page shows, such as its difficulties.
        port: The server's port, which requests must name in their Host header.
        largest_mb: The size limit of an upload.
    """
    app.add_middleware(SameOriginMiddleware, port=port)
    assets = {path.name: path for path in _PAGE_FOLDER.iterdir() if path.suffix in _MEDIA_TYPES}

    def get_job(id: str) -> Job:
        job = jobs.find(id)
        if job is None:
            raise HTTPException(404, "That job no longer exists.")
        return job

    @app.get("/api/state")
    def get_state() -> dict[str, Any]:
        return {"games": games, "largest_mb": largest_mb, "jobs": [job.to_dict() for job in jobs.snapshot()]}

    @app.post("/api/jobs", status_code=202)
    async def add_job(request: Request, name: str, order: str = "{}") -> dict[str, Any]:
        """Queue a job and return its status. The body is the file called `name`; `order` is the options, as JSON."""
        try:
            job = jobs.reserve(name, JobRequest.model_validate_json(order))
        except ValidationError as error:
            raise HTTPException(422, f"The order is not valid: {error.errors()[0]['msg']}.") from None
        if job is None:
            raise HTTPException(429, "The queue is full. Wait for a job to end, or cancel one.")
        try:
            await _save_upload(request, job, largest_mb)
        except BaseException:
            jobs.remove(job)
            raise
        jobs.submit(job)
        return job.to_dict()

    @app.delete("/api/jobs/{id}", status_code=204)
    def remove_job(id: str) -> None:
        jobs.remove(get_job(id))

    @app.get("/jobs/{id}/{name}")
    def get_result(id: str, name: str) -> FileResponse:
        """Serve one of a finished job's files: the report inline, and others as downloads named after the upload."""
        job = get_job(id)
        if name not in job.results:
            raise HTTPException(404, "That job has no such result.")
        download_name = re.sub(r"[^\w -]", "_", Path(job.name).stem) + Path(name).suffix
        return FileResponse(job.folder / name, filename=None if name == REPORT_NAME else download_name)

    @app.get("/")
    @app.get("/{name}")
    def get_asset(name: str = "index.html") -> FileResponse:
        """Serve one of the page's static files."""
        if name not in assets:
            raise HTTPException(404, "There is no such page.")
        return FileResponse(assets[name], media_type=_MEDIA_TYPES[assets[name].suffix], headers=_SECURITY_HEADERS)


async def _save_upload(request: Request, job: Job, largest_mb: int) -> None:
    """Stream a request's body into the job's file, and stop as soon as it is too large."""
    try:
        with job.upload.open("wb") as file:
            async for chunk in request.stream():
                if file.tell() + len(chunk) > largest_mb << 20:
                    raise HTTPException(413, f"{job.name} is larger than {largest_mb} MB.")
                file.write(chunk)
    except ClientDisconnect:
        raise HTTPException(400, "The upload was interrupted.") from None
    except OSError as error:
        raise HTTPException(507, f"{job.name} cannot be stored: {error.strerror}.") from error
