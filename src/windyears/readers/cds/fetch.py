"""Fetching orders one at a time, so that a run can stop anywhere and lose nothing."""

import logging
import math
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from windyears.config.solar import Weather
from windyears.config.table import TableOptions
from windyears.errors import WARNING_PREFIX, InputError, one_line
from windyears.readers.cds.account import STORE, Account, explain, find_account
from windyears.readers.cds.orders import TIME_SERIES, Order
from windyears.readers.cds.preliminary import is_due, note_download
from windyears.readers.grids.nodes import GridRequest
from windyears.readers.grids.site import read_gridded
from windyears.readers.sniff import is_gridded, members
from windyears.store.atomic import atomic_path, remove_partials, write_text

if TYPE_CHECKING:
    from windyears.readers.cds.session import PatientSession

# What the client says of every request, as against the notices of the service and the dataset.
_ROUTINE = ("Request ID is", "status has been updated")
_LONGEST_POLL_SECONDS = 60.0
_ERA5_DELAY = timedelta(days=6)


def fetch(
    orders: Sequence[Order],
    folder: Path,
    wait_seconds: float,
    tell: Callable[[str], None],
    pause_seconds: float = 5.0,
) -> None:
    """Fetch what `folder` lacks, and again what was preliminary and has become final.

    With nothing lacking, neither a key nor cdsapi is needed: a failure to fetch a piece again is
    only a warning, and leaves the old one.
    """
    deadline = time.monotonic() + wait_seconds
    lacking = {one.name: one for one in orders if not (folder / one.name).is_file()}
    due = {one.name: one for one in orders if is_due(folder / one.name)}
    latest = max(lacking.values(), key=lambda one: one.last, default=None)
    if latest and latest.last > date.today() - _ERA5_DELAY:
        cause = f"ERA5 does not reach {latest.last} yet"
        raise InputError(f"{latest.key}.years", cause, "End them with a year that is over")
    _fetch_each(list(lacking.values()), "ERA5", folder, deadline, pause_seconds, tell)
    try:
        _fetch_each(list(due.values()), "Final ERA5", folder, deadline, pause_seconds, tell)
    except InputError as error:
        tell(f"{WARNING_PREFIX}The preliminary ERA5 is kept, and the next run tries again. {error}")


def _fetch_each(
    orders: Sequence[Order],
    what: str,
    folder: Path,
    deadline: float,
    pause_seconds: float,
    tell: Callable[[str], None],
) -> None:
    if not orders:
        return
    account = find_account()
    with _connected(account, deadline, pause_seconds, tell) as store:
        for number, order in enumerate(orders, 1):
            label = f"{what} piece {number} of {len(orders)} ({order.name})"
            try:
                store.fetch(
                    order, folder / order.name, lambda state, at=label: tell(f"{at}: {state}")
                )
            except InputError:
                raise
            # The client raises many kinds of error, and a traceback could show the key.
            except Exception as error:
                raise explain(error, order.dataset, account) from None


class _Notices(logging.Handler):
    """Passes on, once each, what the service says of itself, the dataset and the request."""

    def __init__(self, key: str, tell: Callable[[str], None]) -> None:
        super().__init__()
        self.key, self.tell = key, tell
        self.told: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = one_line(record.getMessage().replace(self.key, "<key>"))
        if not text.startswith(_ROUTINE) and text not in self.told:
            self.told.add(text)
            prefix = WARNING_PREFIX if record.levelno >= logging.WARNING else ""
            self.tell(f"{prefix}The {STORE} says: {text}")


@contextmanager
def _connected(
    account: Account, deadline: float, pause_seconds: float, tell: Callable[[str], None]
) -> Iterator["_Store"]:
    try:
        import cdsapi

        from windyears.readers.cds.session import PatientSession
    except ImportError as error:
        cure = "Install the extra `windyears[cds]`, or give your own files as `path`"
        raise InputError(STORE, "a download needs the package cdsapi", cure) from error

    logging.getLogger("multiurl").setLevel(logging.CRITICAL)
    # A handler, because the client has no callback for a critical notice.
    logger = logging.getLogger("ecmwf.datastores.legacy_client")
    logger.propagate = False
    logger.addHandler(notices := _Notices(account.key, tell))
    try:
        with PatientSession(deadline, pause_seconds, tell) as session:
            with warnings.catch_warnings():
                # It only warns when the service is out of reach; the first request then says so.
                warnings.simplefilter("ignore")
                client = cdsapi.Client(
                    url=account.url,
                    key=account.key,
                    verify=account.verify,
                    progress=False,
                    delete=False,
                    # More tries than fit before the deadline, at which the session ends them.
                    retry_max=math.ceil(session.time_left() / pause_seconds) + 2,
                    sleep_max=pause_seconds,
                    wait_until_complete=False,
                    session=session,
                    # Its debugging messages hold the key.
                    debug_callback=lambda *_, **__: None,
                )
            yield _Store(client, session)
    finally:
        logger.removeHandler(notices)


@dataclass(frozen=True)
class _Store:
    client: Any
    session: "PatientSession"

    def fetch(self, order: Order, target: Path, tell: Callable[..., None]) -> None:
        # The ticket holds the request's id, which keeps its place in the queue between runs.
        ticket = target.with_name(f".{target.name}.request")
        if (remote := self._resume(ticket)) is None:
            remote = self.client.retrieve(order.dataset, order.request)
            write_text(ticket, remote.request_id)
        self._wait(remote, tell)
        remove_partials(target)
        results = remote.get_results()
        # Left alone, the client fetches the file itself outside the session.
        results.download_options = {**results.download_options, "session": self.session}
        with atomic_path(target) as partial:
            results.download(str(partial))
            ticket.unlink()
            marked = _check_content(partial, order, target)
        note_download(target, None if order.dataset == TIME_SERIES else marked)
        tell(f"saved, {target.stat().st_size / 1e6:.1f} MB")

    def _resume(self, ticket: Path) -> Any:
        """The request of an earlier run, unless it failed or the CDS has forgotten it."""
        if not ticket.is_file():
            return None
        try:
            remote = self.client.client.get_remote(ticket.read_text(encoding="utf-8").strip())
            if remote.results_ready:
                remote.get_results()
        except RuntimeError:
            return None
        except OSError as error:
            if getattr(getattr(error, "response", None), "status_code", 0) in (400, 403, 404, 422):
                return None
            raise
        return remote

    def _wait(self, remote: Any, tell: Callable[..., None]) -> None:
        pause, told = self.session.pause_seconds / 5, None
        while not remote.results_ready:
            if remote.last_status != told:
                told = remote.last_status
                tell("waiting in the queue" if told == "accepted" else "being prepared")
            time.sleep(min(pause, self.session.time_left()))
            pause = min(1.5 * pause, _LONGEST_POLL_SECONDS)


def _check_content(file: Path, order: Order, target: Path) -> bool:
    """Refuse a piece that lacks hours, and tell whether it marks any as preliminary.

    The CDS shortens a request that passes the end of its data, instead of refusing it.
    """
    try:
        if not is_gridded([file]):
            raise InputError(file, "it is not NetCDF", "")
        times, held, info = _read_piece(file, order)
    except InputError as error:
        cause = f"the Climate Data Store sent a file that cannot be used ({error.cause})"
        raise InputError(target, cause, "Run again") from error
    wanted = np.arange(np.datetime64(order.first, "h"), np.datetime64(order.last, "h") + 24)
    absent = np.setdiff1d(wanted, times[held].astype("datetime64[h]"))
    # The archive's very first hours may be empty.
    if len(absent := absent[absent >= np.datetime64("1940-01-02")]):
        cause = f"the Climate Data Store left out {len(absent)} hours, from {absent[0]}:00 UTC on"
        raise InputError(target, cause, f"Run again later, or end `{order.key}.years` earlier")
    return bool(info["counts"]["preliminary values"])


def _read_piece(file: Path, order: Order) -> tuple[np.ndarray, np.ndarray, Mapping[str, Any]]:
    """Its stamps, whether each has what was asked for, and the reader's `info`."""
    request = GridRequest(order.key, order.latitude, order.longitude)
    if order.key == "reanalysis":
        wind = read_gridded(members([file]), TableOptions(height=100), request)
        return wind.times, np.isfinite(wind.speed), wind.info
    # Imported late, because it brings in pandas.
    from windyears.readers.weather.grid import read_weather_grid

    weather = read_weather_grid(members([file]), Weather(path=[str(file)]), request)
    held = np.isfinite(
        sum(weather.values.get(one, np.nan) for one in ("ghi", "bhi", "temperature"))
    )
    return weather.stamps.astype("datetime64[s]"), held, weather.info
