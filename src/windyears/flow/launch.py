"""Snakemake with our logger plugin: `python -m windyears.flow.launch ARGUMENTS`.

Snakemake finds plugins by the names of top-level packages, and misses those of an editable install.
Registering ours here works in a clone and from a wheel alike, and leaves plain `snakemake` alone.
"""

import argparse
import contextlib
import io
import re
import sys

from snakemake import cli
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from windyears.errors import ERROR_PREFIX, InputError
from windyears.flow import logger
from windyears.flow.events import LOGGER, send

# Snakemake's options with which it runs no job, by the start of their names.
_RUNS_NOTHING = (
    *("dryrun", "list", "dag", "d3dag", "rulegraph", "filegraph", "summary", "detailed_summary"),
    *("lint", "unlock", "touch", "print_compilation", "archive", "containerize", "delete_"),
    *("cleanup_", "conda_cleanup_envs", "conda_create_envs_only", "container_cleanup_images"),
    *("export_cwl", "generate_unit_tests"),
)
# Those that ask for some of its output, or for the terminal.
_SHOWS_ITS_OWN = {
    *("report", "reporter", "verbose", "printshellcmds", "show_failed_logs", "logger", "debug"),
    *("debug_dag", "runtime_profile", "immediate_submit", "draft_notebook", "edit_notebook"),
}


def runs_nothing(options: argparse.Namespace) -> bool:
    """Of Snakemake's parsed options, since a dry run has many spellings: -np, --dryrun and more."""
    return options.executor in ("dryrun", "touch") or any(
        value and name.startswith(_RUNS_NOTHING) for name, value in vars(options).items()
    )


def wants_own_output(options: argparse.Namespace, words: list[str]) -> bool:
    """Whether the user has asked for something that only Snakemake's own output gives."""
    if runs_nothing(options) or any(getattr(options, name, None) for name in _SHOWS_ITS_OWN):
        return True
    # Parsed again without the profiles, because ours sets `quiet`.
    return cli.get_argument_parser().parse_args(words).quiet is not None


def main(words: list[str]) -> int:
    said = io.StringIO()
    try:
        with contextlib.redirect_stderr(said):
            parser, options = cli.parse_args(words)
    except SystemExit as ending:
        if ending.code:
            # Its usage runs to a hundred lines before the cause.
            cause = re.split("[Ee]rror: ", said.getvalue())[-1].strip()
            error = InputError("Snakemake", cause, "See `snakemake --help`")
            print(f"{ERROR_PREFIX}{error}", file=sys.stderr)
        raise
    if wants_own_output(options, words):
        sys.stderr.write(said.getvalue())
    else:
        registry = LoggerPluginRegistry()
        registry.register_plugin(registry.module_prefix + LOGGER, logger)
        options.logger = [LOGGER]
        send("start", keep_going=options.keep_going)
    return 0 if cli.args_to_api(options, parser) else 1


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except Exception as error:
        sys.exit(f"{ERROR_PREFIX}{InputError('Snakemake', str(error), 'Check the arguments')}")
