"""What holds for every generator: it gives finite values from zero up, or one error."""

from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from windyears.errors import InputError
from windyears.models.blocks import Block
from windyears.store.bundle import Bundle
from windyears.store.years import History, Scenarios, with_profiles

# In m/s. A judgement: above any wind even in km/h, and far below where float32 squares overflow.
_FASTEST = 500.0
_CURES = {
    "sites": "Check that its column holds wind speeds, or leave this model out of "
    "`generation.models`",
    "series": "Check its `column` and `kind`",
}


@dataclass(frozen=True)
class CheckedGenerator:
    """A generator's two functions, with what goes in and comes out checked."""

    name: str
    module: ModuleType

    def calibrate(self, history: History, settings: Any) -> Bundle:
        """The fitted parameters, with the names of the sites and series, and the series' kinds.

        Raises:
            InputError: Naming the site or series, if its history is no wind or its fit is not
                finite.
        """
        for site, speed in zip(history.sites, history.speed.swapaxes(0, 1), strict=True):
            if (fastest := np.fmax.reduce(np.abs(speed), axis=None)) > _FASTEST:
                cause = f"the history reaches {fastest:.3g} m/s, which is no wind"
                cure = "Check its column and unit, and `quality.max_speed`"
                raise InputError(f"sites.{site}", cause, cure)
        if (parameters := self._fit(history, settings)) is None:
            cause = f"{self.name} cannot be fitted to this history: the fit is not finite"
            raise _fault(self._culprit(history, settings), cause)
        if history.sites:
            # A model's own `site` axis also runs over the series.
            parameters.add("site", "named_site" if history.series else "site", history.sites)
        if history.series:
            parameters.info |= {"series": history.series, "kinds": history.kinds}
        return parameters

    def generate(self, parameters: Bundle, block: Block) -> np.ndarray:
        """float32 (block.size, profile, 8760): the sites' speeds in m/s, then the series' values.

        Raises:
            InputError: Naming the site or series, if a value is negative or not finite.
        """
        with np.errstate(all="ignore"):
            profiles: np.ndarray = self.module.generate(parameters, block)
        if not _are_valid(profiles):
            keys = _keys(_site_names(parameters), parameters.info.get("series", ()))
            pairs = zip(keys, profiles.swapaxes(0, 1), strict=True)
            key = next(key for key, own in pairs if not _are_valid(own))
            what = "speeds" if key.startswith("sites") else "values"
            cause = f"{self.name} drew {what} that are negative or not finite from this history"
            raise _fault(key, cause)
        return profiles

    def _fit(self, history: History, settings: Any) -> Bundle | None:
        """None if the arithmetic fails, or a parameter that `generate` reads is not finite."""
        try:
            # Results are checked, not the processor's flags, which some BLAS raise without cause.
            with np.errstate(all="ignore"):
                parameters: Bundle = self.module.calibrate(history, settings)
        except (FloatingPointError, np.linalg.LinAlgError):
            return None
        names = parameters.variables.keys() - set(getattr(self.module, "DIAGNOSTICS", ()))
        numbers = (parameters[name] for name in names if parameters[name].dtype.kind == "f")
        return parameters if all(np.isfinite(one).all() for one in numbers) else None

    def _culprit(self, history: History, settings: Any) -> str:
        """The key of the first profile that fails alone: in a joint fit, one NaN spreads to all."""
        keys = _keys(history.sites, history.series)
        for index, key in enumerate(keys):
            alone = with_profiles(history, np.arange(len(keys)) == index)
            if len(keys) == 1 or self._fit(alone, settings) is None:
                return key
        return "sites" if history.sites else "series"


def as_scenarios(parameters: Bundle, numbers: range, profiles: np.ndarray) -> Scenarios:
    """Name the `profiles(scenario, profile, 8760)` that were drawn from these parameters."""
    sites = _site_names(parameters)
    return Scenarios(
        np.array(numbers),
        sites,
        profiles[:, : len(sites)],
        series=tuple(parameters.info.get("series", ())),
        kinds=tuple(parameters.info.get("kinds", ())),
        value=profiles[:, len(sites) :],
    )


def _site_names(parameters: Bundle) -> tuple[str, ...]:
    return tuple(parameters["site"].tolist()) if "site" in parameters else ()


def _keys(sites: tuple[str, ...], series: tuple[str, ...]) -> list[str]:
    return [*(f"sites.{name}" for name in sites), *(f"series.{name}" for name in series)]


def _fault(key: str, cause: str) -> InputError:
    return InputError(key, cause, _CURES[key.partition(".")[0]])


def _are_valid(values: np.ndarray) -> bool:
    # One NaN makes both NaN.
    return bool(values.min() >= 0 and values.max() < np.inf)
