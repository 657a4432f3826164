import gc


def pytest_collection_finish():
    # Every library is imported by now, and each search for garbage would go through them all.
    gc.freeze()
