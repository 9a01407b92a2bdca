"""A cache may be damaged, locked or raced, and cost only time."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from planner.core.storage import cached_array

ARRAY = np.arange(1000.0)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANNER_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: b"",
        lambda stored: b"\0" * 4,
        lambda stored: stored[:500],
        lambda stored: stored[:900] + b"\x7f" + stored[901:],
    ],
)
def test_a_damaged_cache_is_rebuilt(folder, damage):
    cached_array("a.npy", ARRAY.copy)
    (folder / "a.npy").write_bytes(damage((folder / "a.npy").read_bytes()))
    assert (cached_array("a.npy", ARRAY.copy) == ARRAY).all()
    assert (cached_array("a.npy", pytest.fail) == ARRAY).all()


def test_a_cache_that_cannot_be_written_is_done_without(folder):
    folder.write_text("A file in the folder's place stops even root.")
    assert (cached_array("a.npy", ARRAY.copy) == ARRAY).all()


def test_first_runs_at_once_leave_one_sound_file(folder):
    together = threading.Barrier(4, timeout=30)

    def build():
        together.wait()
        return ARRAY.copy()

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: cached_array("a.npy", build), range(4)))
    assert (np.array(results) == ARRAY).all()
    assert [path.name for path in folder.iterdir()] == ["a.npy"]
    assert (cached_array("a.npy", pytest.fail) == ARRAY).all()
