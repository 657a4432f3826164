import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import run_study, small_study, with_hook
from snakemake.benchmark import BenchmarkRecord

from windyears.flow.local_jobs import SWITCH, ForkServer, imports_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked on Linux alone")


@pytest.fixture
def server():
    started = ForkServer()
    yield started
    started.close()


@pytest.fixture
def run(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run_script(name, code, record=None):
        script = tmp_path / f"{name}.py"
        script.write_text(code)
        return server.run(str(script), imports_of(str(script)), str(tmp_path), record)

    return run_script


def test_a_job_finds_its_imports_made_and_leaves_nothing_to_the_next(run, tmp_path):
    code = (
        "import sys\nassert 'colorsys' in sys.modules\nimport colorsys\n"
        "assert not hasattr(colorsys, 'mark')\ncolorsys.mark = 1\n"
        "import tempfile\nopen('seen', 'a').write(tempfile.gettempdir())"
    )
    assert [run("job", code), run("job", code)] == [0, 0]
    assert (tmp_path / "seen").read_text() == 2 * str(tmp_path)


def test_every_way_to_fail_is_a_failure_and_the_server_goes_on(server, run):
    server.announce(["import no_such_module"])
    killed = "import os; os.kill(os.getpid(), 9)"
    failures = ["raise SystemExit(1)", "1 / 0", "import no_such_module", killed]
    assert [run(f"job{index}", code) for index, code in enumerate(failures)] == [1, 1, 1, 1]
    assert run("sound", "raise SystemExit") == 0


def test_jobs_run_side_by_side(run):
    os.mkfifo("pipe")
    codes = ["open('pipe', 'w').write('x')", "assert open('pipe').read() == 'x'"]
    with ThreadPoolExecutor() as threads:
        assert list(threads.map(run, ["writer", "reader"], codes)) == [0, 0]


def test_the_benchmark_measures_the_job_itself(run):
    record = BenchmarkRecord()
    assert run("large", "import time; held = b'x' * 200_000_000; time.sleep(1.5)", record) == 0
    assert record.max_rss > 190


def test_without_its_server_nothing_is_started(server, run):
    server.process.kill()
    server.process.wait()
    assert run("job", "") is None


@pytest.mark.workflow
@pytest.mark.xdist_group("small study")
def test_a_run_starts_no_python_for_a_job_unless_told_to(finished):
    environment = with_hook(finished, "import sys; print(*sys.orig_argv, file=open('starts', 'a'))")
    summary = finished / "results/gev_ar/summary.nc"
    before = summary.read_bytes()
    for switch, starts in (("1", 0), ("0", 1)):
        summary.unlink()
        target = summary.relative_to(finished)
        run_study(finished, small_study(), target, env=environment | {SWITCH: switch}, cwd=finished)
        assert (finished / "starts").read_text().count("merge_summaries.py") == starts
        assert summary.read_bytes() == before
