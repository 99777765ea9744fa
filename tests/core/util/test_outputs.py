"""Saving results: what may be replaced, and what a full disk or a kill leaves behind."""

import itertools
import json
import shutil
from pathlib import Path

import pytest

from ghostplay import GhostplayError, Output, write_folder
from support.maps import write_files

OUT = Path("out")
OLD = {"a.txt": b"old a", "sub/b.txt": b"old b", "stale.txt": b"stale"}
NEW = {"a.txt": b"new a", "sub/b.txt": b"new b", "c.txt": b"new c"}


def visible_files(folder):
    paths = (path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file())
    return {path.as_posix(): (folder / path).read_bytes() for path in paths if path.name != ".written.json"}


def save(files, folder=OUT, kind="report", **options):
    Output(folder, kind, **options).save(files, is_stale=lambda name: True)


def states_during(action, monkeypatch):
    """Copy the output folder before each file is moved or removed. Each copy is what a kill there would leave."""
    copies = []

    def copying(method):
        def copy_first(path, *arguments, **options):
            if OUT.exists():
                copies.append(Path(shutil.copytree(OUT, f"killed-{len(copies)}")))
            return method(path, *arguments, **options)

        return copy_first

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", copying(Path.replace))
        patch.setattr(Path, "unlink", copying(Path.unlink))
        action()
    return copies


def test_overwrite_replaces_our_files_and_removes_the_stale_ones():
    save(OLD)
    save(NEW, overwrite=True)
    assert visible_files(OUT) == NEW


def test_nothing_is_replaced_without_overwrite():
    save(OLD)
    with pytest.raises(GhostplayError, match=r"a\.txt: exists already; .* --overwrite"):
        save(NEW)
    assert visible_files(OUT) == OLD


@pytest.mark.parametrize(
    ("users_file", "cause"), [("sub/b.txt", "has been changed since"), ("c.txt", "no record that Ghostplay wrote it")]
)
def test_a_users_file_in_the_way_stops_the_whole_save(users_file, cause):
    save(OLD)
    write_files(OUT, {users_file: b"mine"})
    with pytest.raises(GhostplayError, match=cause):
        save(NEW, overwrite=True)
    assert visible_files(OUT) == OLD | {users_file: b"mine"}


def test_a_file_that_is_saved_during_the_work_is_kept():
    save(OLD)
    output = Output(OUT, "report", overwrite=True)
    with pytest.raises(GhostplayError, match="has been changed since"), output.staging() as scratch:  # noqa: PT012
        write_files(scratch, NEW)
        write_files(OUT, {"a.txt": b"mine"})
    assert visible_files(OUT) == OLD | {"a.txt": b"mine"}


def test_a_stale_file_that_the_user_changed_stays():
    save(OLD)
    write_files(OUT, {"stale.txt": b"mine"})
    save(NEW, overwrite=True)
    assert visible_files(OUT) == NEW | {"stale.txt": b"mine"}


@pytest.mark.parametrize("source", ["out/sub/b.txt", "out/sub", "out/sub/../sub"])
def test_an_input_is_not_replaced_though_we_wrote_it(source):
    save(OLD)
    with pytest.raises(GhostplayError, match="is one of this command's inputs"):
        save(NEW, overwrite=True, inputs=[Path(source)])


def test_a_stale_input_is_not_removed():
    save(OLD)
    save(NEW, overwrite=True, inputs=[OUT / "stale.txt"])
    assert (OUT / "stale.txt").exists()


def test_an_output_folder_may_lie_inside_an_input_folder():
    save(OLD)
    save(NEW, overwrite=True, inputs=[Path()])
    assert visible_files(OUT) == NEW


def test_one_kind_of_output_leaves_anothers_files_alone():
    save({"model.npz": b"model"}, kind="score model")
    save(NEW, overwrite=True)
    with pytest.raises(GhostplayError, match="belongs to an earlier score model"):
        save({"model.npz": b"other"}, overwrite=True)
    assert visible_files(OUT) == NEW | {"model.npz": b"model"}


def test_a_manifest_cannot_name_a_file_outside_its_folder():
    save({"outside.txt": b"kept"}, folder=Path())
    manifest = json.loads(Path(".written.json").read_bytes())
    manifest["files"] = {"../outside.txt": manifest["files"]["outside.txt"]}
    write_files(OUT, {".written.json": manifest})
    save(NEW, overwrite=True)
    assert Path("outside.txt").exists()


@pytest.mark.parametrize("writes_that_fit", range(4))
def test_a_full_disk_changes_nothing(monkeypatch, writes_that_fit):
    save(OLD)
    write_bytes, counter = Path.write_bytes, itertools.count()

    def write_until_full(path, content):
        if next(counter) >= writes_that_fit:
            write_bytes(path, content[:2])
            raise OSError(28, "No space left on device")
        write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_until_full)
    with pytest.raises(GhostplayError, match="No space left"):
        save(NEW, overwrite=True)
    with pytest.raises(GhostplayError, match="No space left"):
        save(NEW, folder=Path("new/folder"))
    assert visible_files(OUT) == OLD
    assert not Path("new").exists()


@pytest.mark.parametrize("earlier", [{}, OLD], ids=["first", "overwriting"])
def test_a_save_that_is_killed_at_any_step_can_be_repeated(monkeypatch, earlier):
    save(earlier)
    killed_folders = states_during(lambda: save(NEW, overwrite=bool(earlier)), monkeypatch)
    assert len(killed_folders) > len(NEW)
    for folder in killed_folders[:-1]:  # in the last, the save is complete
        save(NEW, folder=folder, overwrite=bool(earlier))
        files = {name: content for name, content in visible_files(folder).items() if ".written.json" not in name}
        assert files == NEW


def test_filling_a_new_folder_can_be_repeated_after_a_kill(monkeypatch):
    killed_folders = states_during(lambda: write_folder(OUT, OLD), monkeypatch)
    unfinished = [folder for folder in killed_folders if not all((folder / name).exists() for name in OLD)]
    assert len(unfinished) > len(OLD)
    for folder in unfinished:
        write_folder(folder, NEW)
        assert {name: content for name, content in visible_files(folder).items() if name[0] != "."} == NEW
        assert not [path for path in folder.glob(".ghostplay-*") if path.is_dir()]


def test_a_filled_folder_is_the_users():
    write_folder(OUT, NEW)
    assert not (OUT / ".written.json").exists()
    with pytest.raises(GhostplayError, match="not an empty folder"):
        write_folder(OUT, NEW)


def test_a_scratch_folder_in_use_is_not_swept_away():
    with Output(OUT, "other").staging() as scratch:
        save(NEW)
        assert scratch.is_dir()
