"""What holds for every generator: it gives finite values from zero up, or one error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from windyears.errors import InputError
from windyears.models.blocks import Block
from windyears.store.bundle import Bundle
from windyears.store.years import History, Scenarios, spanned_years, with_profiles, with_years

# In m/s. A judgement: above any wind even in km/h, and far below where float32 squares overflow.
_FASTEST = 500.0
_CURES = {
    "sites": "Check that its column holds wind speeds, or leave this model out of "
    "`generation.models`",
    "series": "Check its `column` and `kind`",
}


@dataclass(frozen=True)
class CheckedGenerator:
    """A generator's functions, with what goes in and comes out checked."""

    name: str
    module: ModuleType

    def calibrate(self, history: History, settings: Any) -> Bundle:
        """`calibrate_site` for each site and series, and then `couple`, as a study's jobs do."""
        rows = np.eye(len(history.sites + history.series), dtype=bool)
        fits = [self.calibrate_site(with_profiles(history, row), settings) for row in rows]
        return self.couple(fits, settings)

    def calibrate_site(self, history: History, settings: Any) -> Bundle:
        """The fit of a history's only site or series, on the years that its own record spans.

        Raises:
            InputError: Naming it, if its history is no wind or its fit is not finite.
        """
        (key,) = _keys(history.sites, history.series)
        if (fastest := np.fmax.reduce(np.abs(history.speed), axis=None, initial=0)) > _FASTEST:
            cause = f"the history reaches {fastest:.3g} m/s, which is no wind"
            raise InputError(key, cause, "Check its column and unit, and `quality.max_speed`")
        history = with_years(history, spanned_years(history.profiles))
        fit = self._finite(key, self.module.calibrate_site, history, settings)
        fit.add("year", "year", history.years)
        (name,), (kind,) = history.sites + history.series, history.kinds or (None,)
        fit.info = {"warnings": [], **fit.info, "name": name, "kind": kind}
        return fit

    def couple(self, fits: Sequence[Bundle], settings: Any) -> Bundle:
        """The study's parameters, with the names of the sites and series, and the series' kinds.

        Args:
            fits: From `calibrate_site`, the sites' before the series'. They are used up.
            settings: Those that they were fitted with.

        Raises:
            InputError: If the parameters are not finite.
        """
        sites = tuple(fit.info["name"] for fit in fits if not fit.info["kind"])
        series = {fit.info["name"]: fit.info["kind"] for fit in fits[len(sites) :]}
        parameters = self._finite(
            "sites" if sites else "series", self.module.couple, fits, settings
        )
        if sites:
            # A model's own `site` axis also runs over the series.
            parameters.add("site", "named_site" if series else "site", sites)
        if series:
            parameters.info |= {"series": tuple(series), "kinds": tuple(series.values())}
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

    def _finite(self, key: str, step: Callable[..., Bundle], *arguments: Any) -> Bundle:
        """What a step of the fit returns, unless its arithmetic fails or an array is not finite."""
        fault = _fault(key, f"{self.name} cannot be fitted to this history: the fit is not finite")
        try:
            # Results are checked, not the processor's flags, which some BLAS raise without cause.
            with np.errstate(all="ignore"):
                fitted = step(*arguments)
        except (FloatingPointError, np.linalg.LinAlgError):
            raise fault from None
        names = fitted.variables.keys() - set(getattr(self.module, "DIAGNOSTICS", ()))
        numbers = (fitted[name] for name in names if fitted[name].dtype.kind == "f")
        if not all(np.isfinite(one).all() for one in numbers):
            raise fault
        return fitted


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
