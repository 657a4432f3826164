# FLOW, STUDY and ENV are the only names that the rule files share. Every path is written out in the
# rule that makes it and in each rule that reads it.
import re

from windyears.flow.cluster_groups import accept_earlier_groups
from windyears.flow.context import Context, absent, memory, own
from windyears.flow.fingerprint import fingerprint
from windyears.flow.local_jobs import LocalJobs

FLOW = Context(config, workflow)
STUDY = FLOW.study
ENV = "../../envs/windyears.yaml"
LOCAL_JOBS = LocalJobs(workflow, FLOW.is_module)
accept_earlier_groups(workflow)


wildcard_constraints:
    site="|".join(map(re.escape, FLOW.site_names)) or "[^/]+",
    series="|".join(map(re.escape, FLOW.series_names)) or "[^/]+",
    model="|".join(STUDY.generation.models),
    shard=r"\d{7}-\d{7}",


onstart:
    LOCAL_JOBS.start()


onerror:
    FLOW.repeat_remote_errors()
