import re
import tomllib

import yaml
from helpers import ROOT

PACKAGE = ROOT / "src" / "windyears"
STAGES = {"ingest", "adjust", "downscale", "models", "select", "validate", "export", "forecast"}
TOP = {"cli", "report", "flow", "api"}


def test_imports_point_down():
    wrong = []
    for file in PACKAGE.rglob("*.py"):
        part = file.relative_to(PACKAGE).parts[0].removesuffix(".py")
        used = set(re.findall(r"(?:from|import) windyears\.(\w+)", file.read_text())) - {part}
        if part not in {*TOP, "__main__"} and used & (STAGES | TOP):
            wrong.append((file.name, used & (STAGES | TOP)))
    assert not wrong


def test_the_conda_environment_has_every_dependency_at_its_pinned_version():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    pins = {line.split(" ;")[0] for line in (ROOT / "envs/pins.txt").read_text().splitlines()}
    conda = yaml.safe_load((ROOT / "envs/windyears.yaml").read_text())["dependencies"][-1]["pip"]
    assert [one.split("==")[0] for one in conda] == [one.split(">=")[0] for one in needed]
    assert set(conda) <= pins


def test_every_rule_has_a_log_a_benchmark_resources_and_a_fingerprint():
    text = "\n".join(file.read_text() for file in (ROOT / "workflow" / "rules").glob("*.smk"))
    working = [rule for rule in re.split(r"\n\s*rule ", text) if "script:" in rule]
    assert working
    for rule in working:
        for part in ("log:", "benchmark:", "mem_mb=", "runtime=", "message:", "params:"):
            assert part in rule, f"{rule.partition(':')[0]} lacks {part}"
        script = re.search(r'scripts/([\w.]+)"', rule)[1]
        assert f'fingerprint("{script}"' in rule
