"""A Snakemake logger plugin that turns its log into `events`."""

import logging

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from windyears.flow.events import send


class LogHandler(LogHandlerBase):
    """Takes the place of Snakemake's terminal output. Its log file is written as ever."""

    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def emit(self, record: logging.LogRecord) -> None:
        facts = vars(record)
        match facts.get("event"):
            case LogEvent.RUN_INFO:
                send("progress", done=0, total=facts["stats"]["total"])
            case LogEvent.PROGRESS:
                send("progress", done=facts["done"], total=facts["total"])
            case LogEvent.GROUP_INFO:
                send("jobs", rules=sorted({job.rule.name for job in facts["jobs"]}))
            # The jobs of a cluster's group follow it, indented and in the order of their names.
            case LogEvent.JOB_INFO if not facts.get("indent"):
                send("jobs", rules=[facts["rule_name"]])
            case LogEvent.JOB_ERROR:
                send("job_failed", rule=facts["rule_name"])
            case LogEvent.ERROR:
                send("exception", name=facts.get("exception"), text=record.getMessage())
            case None if record.levelno == logging.WARNING:
                send("warning", text=record.getMessage())
