import re
import tomllib
from collections import Counter

import yaml
from helpers import ROOT

PACKAGE = ROOT / "src" / "windyears"
FLOORS = (
    "cli flow report api __main__",
    "ingest adjust downscale models validate select plan export forecast.realtime forecast.monthly",
    "readers store",
    "stats power config year errors language",
)
FLOOR_OF = {room: floor for floor, rooms in enumerate(FLOORS) for room in rooms.split()}
STAGES = 1


def room_of(module):
    """The room that holds a module such as `forecast.monthly.rivals`."""
    return next(room for room in FLOOR_OF if f"{module}.".startswith(f"{room}."))


def test_imports_point_down_and_never_from_one_stage_to_another():
    wrong = []
    for file in PACKAGE.rglob("*.py"):
        for module in re.findall(r"(?:from|import) windyears\.([\w.]+)", file.read_text()):
            own = room_of(".".join(file.relative_to(PACKAGE).with_suffix("").parts))
            used = room_of(module)
            sideways = used != own and FLOOR_OF[used] == FLOOR_OF[own] == STAGES
            if sideways or FLOOR_OF[used] < FLOOR_OF[own]:
                wrong.append(f"{file.relative_to(PACKAGE)} imports {module}")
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


def test_no_two_classes_share_a_name():
    source = "\n".join(file.read_text() for file in PACKAGE.rglob("*.py"))
    names = Counter(re.findall(r"^class (\w+)", source, re.MULTILINE))
    assert [name for name, count in names.items() if count > 1] == []


def test_rule_files_borrow_no_names_but_those_of_common():
    texts = {file.name: file.read_text() for file in (ROOT / "workflow/rules").glob("*.smk")}
    defined = {
        name: set(re.findall(r"^ *([A-Z_]+) = ", text, re.MULTILINE))
        for name, text in texts.items()
    }
    defined["common.smk"] -= {"FLOW", "STUDY", "ENV"}
    for owner, names in defined.items():
        for other, text in texts.items():
            assert other == owner or not names & set(re.findall(r"\w+", text)), (owner, other)
