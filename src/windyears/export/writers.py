"""The writer of each format that takes weighted years and days."""

from windyears.export.genx import write_genx
from windyears.export.pypsa import write_pypsa
from windyears.export.tidy import write_tidy

WRITERS = {"csv": write_tidy, "pypsa": write_pypsa, "genx": write_genx}
