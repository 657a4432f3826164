"""How Snakemake's process tells `windyears run` what is happening.

An event is a line of JSON on the standard error stream, which the jobs share. So events, warnings
and errors arrive in order, and only one process draws on the terminal.
"""

import json
import sys
from typing import Any

# The name of our logger plugin.
LOGGER = "windyears"
# ASCII's record separator. `one_line` takes it out of users' text, so none can pass for an event.
_MARK = "\x1e"


def send(kind: str, **facts: Any) -> None:
    sys.stderr.write(f"{_MARK}{json.dumps({'kind': kind, **facts})}\n")
    sys.stderr.flush()


def receive(line: str) -> dict[str, Any] | None:
    """The event on this line, if it is one."""
    try:
        return json.loads(line[1:]) if line.startswith(_MARK) else None
    except ValueError:
        return None
