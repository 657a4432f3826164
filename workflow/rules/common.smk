import re

from windyears.flow.context import Context, absent, memory, own, stop
from windyears.flow.fingerprint import fingerprint

FLOW = Context(config, workflow)
STUDY = FLOW.study
ENV = "../../envs/windyears.yaml"
SITE_YEARS = STUDY.generation.total * len(STUDY.sites)
HISTORY = "results/history.nc"
SHARD = "results/{model}/scenarios/{shard}.nc"


wildcard_constraints:
    site="|".join(map(re.escape, FLOW.site_names)) or "[^/]+",
    model="|".join(STUDY.generation.models),
    shard=r"\d{7}-\d{7}",


onsuccess:
    FLOW.say_where_results_are()


onerror:
    FLOW.repeat_remote_errors()
