import gc

from windyears.flow.job import keep_freed_memory


def pytest_configure():
    # Both only save time, as they do in a run.
    gc.set_threshold(100_000)
    keep_freed_memory()


def pytest_collection_finish():
    # Every library is imported by now, and each search for garbage would go through them all.
    gc.freeze()
