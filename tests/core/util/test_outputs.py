"""Saving results: what may be replaced, and what a full disk or a kill leaves behind."""

import itertools
import json
import shutil
from pathlib import Path

import pytest

from ghostplay import FileError, Output, write_folder
from support.maps import write_files

OUT = Path("out")
OLD = {"a.txt": b"old a", "sub/b.txt": b"old b", "stale.txt": b"stale"}
NEW = {"a.txt": b"new a", "sub/b.txt": b"new b", "c.txt": b"new c"}


def visible_files(folder):
    """Return the content of each file under a folder except the manifest, by relative path."""
    paths = (path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file())
    return {path.as_posix(): (folder / path).read_bytes() for path in paths if path.name != ".written.json"}


def save(files, folder=OUT, kind="report", **options):
    Output(folder, kind, **options).save(files, is_stale=lambda name: True)


def snapshots_during(action, monkeypatch):
    """Run an action, and copy the output folder before each move or removal, to imitate a kill at that point."""
    snapshots = []

    def with_snapshot(method):
        def snapshot_then_call(path, *arguments, **options):
            if OUT.exists():
                snapshots.append(Path(shutil.copytree(OUT, f"killed-{len(snapshots)}")))
            return method(path, *arguments, **options)

        return snapshot_then_call

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", with_snapshot(Path.replace))
        patch.setattr(Path, "unlink", with_snapshot(Path.unlink))
        action()
    return snapshots


def test_overwrite_replaces_earlier_output_and_removes_stale_files():
    save(OLD)
    save(NEW, overwrite=True)
    assert visible_files(OUT) == NEW


def test_nothing_is_replaced_without_overwrite():
    save(OLD)
    with pytest.raises(FileError, match=r"a\.txt: exists already; .* --overwrite"):
        save(NEW)
    assert visible_files(OUT) == OLD


@pytest.mark.parametrize(
    ("users_file", "cause"), [("sub/b.txt", "has been changed since"), ("c.txt", "no record that Ghostplay wrote it")]
)
def test_a_users_file_in_the_way_stops_the_whole_save(users_file, cause):
    save(OLD)
    write_files(OUT, {users_file: b"mine"})
    with pytest.raises(FileError, match=cause):
        save(NEW, overwrite=True)
    assert visible_files(OUT) == OLD | {users_file: b"mine"}


def test_a_file_that_the_user_changes_during_staging_is_kept():
    save(OLD)
    output = Output(OUT, "report", overwrite=True)
    with pytest.raises(FileError, match="has been changed since"), output.staging() as scratch:  # noqa: PT012
        write_files(scratch, NEW)
        write_files(OUT, {"a.txt": b"mine"})
    assert visible_files(OUT) == OLD | {"a.txt": b"mine"}


def test_a_stale_file_that_the_user_changed_stays():
    save(OLD)
    write_files(OUT, {"stale.txt": b"mine"})
    save(NEW, overwrite=True)
    assert visible_files(OUT) == NEW | {"stale.txt": b"mine"}


@pytest.mark.parametrize("source", ["out/sub/b.txt", "out/sub", "out/sub/../sub"])
def test_an_input_is_not_replaced_even_if_ghostplay_wrote_it(source):
    save(OLD)
    with pytest.raises(FileError, match="is one of this command's inputs"):
        save(NEW, overwrite=True, inputs=[Path(source)])


def test_a_stale_input_is_not_removed():
    save(OLD)
    save(NEW, overwrite=True, inputs=[OUT / "stale.txt"])
    assert (OUT / "stale.txt").exists()


def test_an_output_folder_may_lie_inside_an_input_folder():
    save(OLD)
    save(NEW, overwrite=True, inputs=[Path()])
    assert visible_files(OUT) == NEW


def test_one_kind_of_output_never_replaces_another():
    save({"model.npz": b"model"}, kind="score model")
    save(NEW, overwrite=True)
    with pytest.raises(FileError, match="belongs to an earlier score model"):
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
    write_bytes = Path.write_bytes
    counter = itertools.count()

    def write_until_full(path, content):
        if next(counter) >= writes_that_fit:
            write_bytes(path, content[:2])
            raise OSError(28, "No space left on device")
        write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_until_full)
    with pytest.raises(FileError, match="No space left"):
        save(NEW, overwrite=True)
    with pytest.raises(FileError, match="No space left"):
        save(NEW, folder=Path("new/folder"))
    assert visible_files(OUT) == OLD
    assert not Path("new").exists()


@pytest.mark.parametrize("earlier", [{}, OLD], ids=["first", "overwriting"])
def test_a_save_that_is_killed_at_any_step_can_be_repeated(monkeypatch, earlier):
    save(earlier)
    killed_folders = snapshots_during(lambda: save(NEW, overwrite=bool(earlier)), monkeypatch)
    assert len(killed_folders) > len(NEW)
    for folder in killed_folders[:-1]:  # in the last, the save is complete
        save(NEW, folder=folder, overwrite=bool(earlier))
        files = {name: content for name, content in visible_files(folder).items() if ".written.json" not in name}
        assert files == NEW


def test_filling_a_new_folder_can_be_repeated_after_a_kill(monkeypatch):
    killed_folders = snapshots_during(lambda: write_folder(OUT, OLD), monkeypatch)
    unfinished = [folder for folder in killed_folders if not all((folder / name).exists() for name in OLD)]
    assert len(unfinished) > len(OLD)
    for folder in unfinished:
        write_folder(folder, NEW)
        assert {name: content for name, content in visible_files(folder).items() if name[0] != "."} == NEW
        assert not [path for path in folder.glob(".ghostplay-*") if path.is_dir()]


def test_write_folder_leaves_no_manifest_and_never_overwrites():
    write_folder(OUT, NEW)
    assert not (OUT / ".written.json").exists()
    with pytest.raises(FileError, match="not an empty folder"):
        write_folder(OUT, NEW)


def test_a_scratch_folder_in_use_is_not_removed_by_another_save():
    with Output(OUT, "other").staging() as scratch:
        save(NEW)
        assert scratch.is_dir()
