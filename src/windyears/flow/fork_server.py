"""The process that local jobs fork from, so that a run imports each library only once.

Importing pandas, SciPy and Matplotlib takes longer than most jobs' work. `local_jobs` starts this
module with one end of a socket, and sends import statements in each message, one to a line:

- alone, they are for jobs to come, and are run whenever there is nothing else to do;
- with a socket of their own, they are run at once, and a job is forked. It writes its process id
  there, reads what to run, and writes its exit status. One that is killed writes none.

The standard library's fork server will not do: it imports everything before the first job, and
imports Snakemake's command line anew in each.
"""

import contextlib
import gc
import json
import os
import runpy
import select
import signal
import socket
import sys
import traceback
import warnings
from collections import deque
from typing import NoReturn

# Far more than any script's imports.
_MESSAGE_BYTES = 65_536


def serve(requests: socket.socket) -> None:
    """Until the other end is closed, and every job has ended."""
    # Ctrl-C is for the jobs and for Snakemake, which then closes its end.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Imports leave little garbage, and each search for it would go through all of them.
    gc.disable()
    waiting: deque[str] = deque()
    while True:
        while waiting and not select.select([requests], [], [], 0)[0]:
            _import(waiting.popleft())
        message, channels, *_ = socket.recv_fds(requests, _MESSAGE_BYTES, 1)
        if not message:
            break
        statements = message.decode().splitlines()
        if channels:
            for statement in statements:
                _import(statement)
            _fork(requests, channels[0])
        else:
            waiting += statements
        _collect_jobs(os.WNOHANG)
    _collect_jobs(0)


def _import(statement: str) -> None:
    # The job will meet the same failure, and report it.
    with contextlib.suppress(Exception):
        exec(statement, {})


def _fork(requests: socket.socket, channel: int) -> None:
    # A job's collector must leave these objects alone, or it would copy every page that holds one.
    gc.freeze()
    with warnings.catch_warnings():
        # Arrow's allocator keeps a thread, and prepares itself for a fork.
        warnings.simplefilter("ignore", DeprecationWarning)
        is_job = os.fork() == 0
    if is_job:
        requests.close()
        _be_job(socket.socket(fileno=channel))
    os.close(channel)


def _be_job(channel: socket.socket) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        gc.enable()
        with channel.makefile("rw") as lines:
            print(os.getpid(), file=lines, flush=True)
            status = _run(**json.loads(lines.readline()))
            print(status, file=lines, flush=True)
    finally:
        # Never back into the server's loop, and without taking the libraries apart.
        os._exit(status)


def _run(script: str, folder: str, tmpdir: str) -> int:
    """What `python script` would do there, and its exit status."""
    try:
        os.chdir(folder)
        os.environ["TMPDIR"] = tmpdir
        sys.argv = [script]
        runpy.run_path(script, run_name="__main__")
    except SystemExit as ending:
        return int(bool(ending.code))
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
    return 0


def _collect_jobs(options: int) -> None:
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
