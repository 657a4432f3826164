"""What a run shows while it works: one bar on a terminal, or else a line for each stage."""

from collections.abc import Iterable

from rich.console import Console, RenderableType
from rich.constrain import Constrain
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column, Table
from rich.text import Text

from windyears.errors import one_line

# Each stage, and the rules that begin it. Other rules fill idle cores at any time, and begin none.
STAGES = {
    "Downloading ERA5": ("download",),
    "Reading the records": ("ingest", "ingest_series", "solar_from_weather", "read_monthly"),
    "Downscaling": ("downscale_models",),
    "Adjusting to the sites": ("adjust", "calibrate_output"),
    "Fitting the models": ("calibrate_site", "calibrate"),
    "Generating scenarios": ("generate", "generate_monthly"),
    "Comparing with history": ("summarise_shard", "validate", "validate_system", "test_monthly"),
    "Choosing years and days": ("select", "reduce"),
    "Costing the test plans": ("reduction_cost",),
    "Assessing adequacy": ("assess_adequacy",),
    "Exporting": ("export_scenarios", "export_antares", "export_epe"),
    "Forecasting": ("backtest", "holt_winters"),
    "Writing the report": ("report", "report_monthly", "downscale_report"),
}
# In a narrower terminal, the clock would crowd out the stage's name.
_COLUMNS_FOR_CLOCK = 55


class _Bar(Progress):
    def get_renderable(self) -> RenderableType:
        # Without room for it, the ^C that a terminal echoes would wrap, and leave the bar behind.
        width = Console(stderr=True).width - len("^C ")
        return Constrain(super().get_renderable(), max(1, width))


class Display:
    """The standard error stream. All that it is given is shown as plain text."""

    def __init__(self) -> None:
        self.console = console = Console(stderr=True, markup=False, emoji=False, highlight=False)
        # rich also takes FORCE_COLOR for a terminal, and would then fill a log with bars.
        self.is_live = console.file.isatty() and console.is_interactive
        self.stages: set[str] = set()
        self.bar = _Bar(
            TextColumn("{task.description}"),
            BarColumn(bar_width=None, table_column=Column(ratio=1)),
            MofNCompleteColumn(table_column=Column(no_wrap=True)),
            *([TimeElapsedColumn()] if console.width >= _COLUMNS_FOR_CLOCK else []),
            console=console,
            transient=True,
            expand=True,
            refresh_per_second=4,
        )
        self.task = self.bar.add_task("Checking the study", total=None)

    def start(self) -> None:
        if self.is_live:
            self.bar.start()
            # A hidden cursor would stay hidden after Ctrl-Z or a kill.
            self.console.show_cursor()

    def stop(self) -> None:
        if self.bar.live.is_started:
            self.bar.stop()

    def advance(self, done: int, total: int) -> None:
        self.bar.update(self.task, completed=done, total=total)

    def begin(self, started: Iterable[str]) -> None:
        """Jobs of these rules have started: one, or a group on a cluster."""
        for stage, rules in STAGES.items():
            if set(rules).intersection(started):
                self.describe(stage)
        if not self.stages:
            self.bar.update(self.task, description="Working")

    def describe(self, stage: str) -> None:
        self.bar.update(self.task, description=stage)
        if not self.is_live and stage not in self.stages:
            self.line(f"{stage}...")
        self.stages.add(stage)

    def line(self, text: str, style: str = "") -> None:
        """One unbroken line, so that a path can be copied."""
        self.console.print(Text(one_line(text), style if self.is_live else ""), soft_wrap=True)

    def bullets(self, heading: str, items: Iterable[str], style: str) -> None:
        table = Table.grid(Column(no_wrap=True), Column(overflow="fold"))
        self.line(heading, style)
        for item in items:
            if self.is_live:
                table.add_row("- ", Text(one_line(item)))
            else:
                self.line(f"- {item}")
        if self.is_live:
            self.console.print(table, "")
