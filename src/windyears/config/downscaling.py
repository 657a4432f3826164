"""Settings of statistical downscaling."""

from datetime import date

from windyears.config.base import Seed, Settings


class Downscaling(Settings):
    """Perruci's models of the tower's wind, for the target `downscale`."""

    test_from: date | None = None
    """The first day of the test period, which takes no part in any fit or choice. By default the
    last third of the days that the tower and the reanalysis share."""
    seed: Seed = 1
    """Seeds the networks' first weights and the samples of long records."""
