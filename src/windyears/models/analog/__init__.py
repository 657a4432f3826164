"""The `analog` generator: nearest-neighbour resampling over a long-memory periodic autoregression.

An autoregression draws the daily means. A regression gives each day the hours that its past and
its mean explain, and the unexplained rest is taken from a like day of history, its *analog*. What
least squares leaves wrong is tuned by simulated moments: trial years are drawn, their statistics
are compared with history's, and parameters are moved to close the gap.

Notation: t counts days, and d is t's day of the year, 0-364. Speeds are in m/s. Every symbol but
the analog k belongs to one site. `parameters.py` lists where each fitted symbol is stored. A day's
*season* is a window that slides with it round the year, square or Gaussian (`seasons.py`); each fit
states its own width. Symbols that a module defines for itself hold only there.

Daily means (`daily/`)::

    (1)  ε[t] ~ N(0, 1), white at each site, and correlated between       coherence.py
         sites on the same and on nearby days
    (2)  x[t] = φ[d] · s[t-1] + σ[d] ε[t]                                 autoregression.py
         s[t] = (x[t], x[t-1], x[t-2], running averages of x)
    (3)  z[t] = G[d](A(x / sd[d])[t])                                     calm_spells.py
    (4)  m[t] = Q[d](z[t])                                                marginal.py

sd[d] is the stationary standard deviation of x. A, whose strength is α, makes calm spells steadier
or less steady than windy ones. G makes the result standard normal again, and Q is the season's
quantile function of daily means. A Gaussian autoregression passed through a quantile function is
the method of Cario and Nelson (1996).

Hours (`hourly/`), as vectors of 24::

    (5)  r[t] = regressors from yesterday's hours, the last month's       regressors.py
         daily cycle and roughness, and m[t-2] ... m[t+2]
    (6)  k[t] = a day of history, of this season, whose features are near neighbours.py
    (7)  e[t] = exp(clip(r[t] Γ, ±2)) ρ[k[t]]                             simulation.py
    (8)  v[t] = |c[d] + r[t] B[half month] + e[t] - w Σ e[t]|             simulation.py
    (9)  speed[t] = λ[d] T(v[t])                                          quantile_map.py

c is the mean daily cycle, B the regression, and exp(r Γ) the residual's relative scale at each
hour. ρ, in m/s, are history's residuals over that scale, later tuned (`hourly/tuning.py`). w is a
fixed hump over the day that sums to 1, so that the hours average to m[t] before |·| reflects any
that are negative. T maps hours onto history's distribution, and λ undoes what that does to monthly
means.

Series (`series/`), which are a fleet's wind or solar output, or demand::

    (10) value[t] = clip(base[y, d] + gain[d] speed[t]                    form.py
                         + mean_gain[d] mean(speed[t]))

A series is first turned into a *stand-in speed*: its weather, without what the sun and the calendar
decide. That goes through (1) to (9) as one more site, except that after (8) its hours are scaled
to average m[t] again; and (10) turns it back. y is a historical year, drawn for each run, that
lends its slow habits. With series, the correlations of ε also change with the month
(`daily/seasonal_coupling.py`).

Resampling by nearest neighbours is from Lall and Sharma (1996), and resampling only the residual of
a regression from Prairie et al. (2006). Because the rest is computed from the synthetic past, a day
starts where yesterday ended even when its analog is a poor match.

Start reading at `generation.py`, which applies (1) to (10), or at `calibration.py` and
`coupling.py`, which list the steps that fit each site alone and then join the sites. Full citations
are in docs/references.md.

Constants: one marked "Judgement" has no outside source. It was set by hand while the model was
developed on the records of docs/measurements/analog.md, and is the same for every site. So were the
limits that a docstring spells out. A tiny number added to a divisor or a diagonal, such as 1e-9,
only keeps constant data from dividing by zero.

Axes: `row` is a day of the record, `run` an independent simulation of one or more consecutive
years, and `scenario` one year of one run.
"""

from windyears.models.analog.calibration import calibrate_site
from windyears.models.analog.coupling import couple
from windyears.models.analog.generation import generate

__all__ = ["calibrate_site", "couple", "generate"]

# In a site's fit, these have history's gaps.
DIAGNOSTICS = ("speed", "innovation", "feature", "day_residual")
