"""One of a site's records as a study asks for it: its files, years, clock and quality control."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from windyears.config.quality import Quality
from windyears.config.reanalysis import Reanalysis
from windyears.config.table import Tower
from windyears.errors import InputError
from windyears.ingest.doubts import doubt_clock, doubt_solar, doubt_years
from windyears.ingest.quality import clean_hourly
from windyears.language import N_
from windyears.readers.cds.listing import listed_files
from windyears.readers.cds.preliminary import preliminary_warning
from windyears.readers.record import WindRecord
from windyears.readers.source import read_source
from windyears.store.series import WindSeries


@dataclass(frozen=True)
class SiteRecord:
    files: Sequence[str]
    options: Reanalysis | Tower
    # The place of `options` in the study.
    key: str
    latitude: float | None
    longitude: float | None
    utc_offset: int
    quality: Quality

    @classmethod
    def of(cls, record: str, files: Sequence[str], settings: Mapping[str, Any]) -> Self:
        """From a rule's plain settings. For a download, `files` is the listing of its pieces."""
        kind = Tower if record == "tower" else Reanalysis
        options, site = kind.model_validate(settings["options"]), settings["site"]
        return cls(
            files if options.path else listed_files(files[0], site),
            options,
            f"sites.{site}.{record}",
            settings["latitude"],
            settings["longitude"],
            settings["utc_offset"],
            Quality.model_validate(settings["quality"]),
        )

    def hourly(self) -> WindSeries:
        """Consecutive hours in m/s on the study's clock, after quality control."""
        return clean_hourly(self.read(), self.quality, self.utc_offset, self.key)

    def read(self, keep_others: bool = False) -> WindRecord:
        """The record within `years`, at its own step and on UTC, before quality control.

        Its `info` gains the warnings of `doubts`, and `site_longitude`: the study's, or the file's.

        Args:
            keep_others: Whether to read a table's other numeric columns too.
        """
        place, is_long = (self.latitude, self.longitude), isinstance(self.options, Reanalysis)
        record = read_source(self.files, self.options, self.key, *place, is_long, keep_others)
        local = record.times + np.timedelta64(self.utc_offset, "h")
        kept = self.within_years(local)
        longitude = record.info.get("longitude") if self.longitude is None else self.longitude
        years, held = getattr(self.options, "years", None), np.isfinite(record.speed[kept])
        pieces = [] if self.options.path else [Path(file) for file in self.files]
        warnings = [
            *record.info.get("warnings", []),
            *filter(None, map(preliminary_warning, pieces)),
            *doubt_solar(record),
            *doubt_clock(self.options, self.key, longitude),
            *doubt_years(years, local[kept][held], self.key),
        ]
        counts = dict(record.info.get("counts", {}))
        counts[N_("stamps outside `years`")] = len(record.times) - (kept.stop - kept.start)
        return replace(
            record,
            times=record.times[kept],
            speed=record.speed[kept],
            direction=None if record.direction is None else record.direction[kept],
            other_heights={height: one[kept] for height, one in record.other_heights.items()},
            others={name: one[kept] for name, one in record.others.items()},
            info={
                **record.info,
                "counts": counts,
                "warnings": warnings,
                "site_longitude": longitude,
            },
        )

    def within_years(self, local: np.ndarray) -> slice:
        """The part of these sorted stamps, on the study's clock, that the study uses."""
        return within_years(local, getattr(self.options, "years", None), self.key)


def within_years(local: np.ndarray, years: Sequence[int] | None, key: str) -> slice:
    """The part of these sorted stamps that lies in the first and last of `years`, or between."""
    if not years:
        return slice(0, len(local))
    edges = np.array([str(years[0]), str(years[1] + 1)], dtype=local.dtype)
    first, after = np.searchsorted(local, edges).tolist()
    if first == after:
        cause = f"the files run from {str(local[0])[:10]} to {str(local[-1])[:10]}"
        raise InputError(f"{key}.years", cause, "Give years within them")
    return slice(first, after)
