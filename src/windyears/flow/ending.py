"""What a run says last."""

from pathlib import Path

from windyears.errors import ERROR_PREFIX


def where_results_are(folder: Path) -> str:
    results = folder / "results"
    selections = sorted(results.glob("*/selection"))
    reports = [*sorted(results.glob("*/report.html")), *results.glob("report.html")]
    lines = [f"Selected scenarios: {path}" for path in selections]
    return "\n".join(lines + [f"Report: {path}" for path in reports]) or f"Results: {results}"


def errors_in_logs(folder: Path, since: float) -> list[str]:
    """Our error lines from jobs that ran on other machines, away from the terminal."""
    logs = [
        log for log in (folder / "results" / "logs").rglob("*.log") if log.stat().st_mtime >= since
    ]
    lines = (line for log in sorted(logs) for line in log.read_text(errors="replace").splitlines())
    return list(dict.fromkeys(line for line in lines if line.startswith(ERROR_PREFIX)))
