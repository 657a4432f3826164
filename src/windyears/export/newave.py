"""NEWAVE's wind files. It draws its own monthly series, so it gets the history, not scenarios."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from windyears.config.export import Newave
from windyears.export.layout import NEWAVE_INDEX
from windyears.power.portfolio import Portfolio
from windyears.stats.month_means import month_means
from windyears.store.atomic import write_text
from windyears.store.tables import as_text, write_columns
from windyears.store.years import History
from windyears.year import by_day

# The share of a month's days that each hour of the day needs. A judgement: the mean is taken hour
# by hour, so gaps do not bias it by the daily cycle, and half is enough.
_LEAST_DAYS = 0.5
# Each record's fields, written as a comment line above it. The tests read them back with inewave.
_FIELDS = {
    "VENTO-HIST-HORIZ": "DataInicial;DataFinal",
    "VENTO-HIST": "CodigoPosto;DataInicial;DataFinal;Velocidade;Direcao",
    "POSTO-VENTO-CAD": "CodigoPosto;Nome",
    "PEE-POSTO": "CodigoPEE;CodigoPosto",
    "PEE-CAD": "CodigoPEE;Nome",
    "PEE-POT-INST-PER": "CodigoPEE;PerIni;PerFin;Potencia",
    "PEE-CONFIG-PER": "CodigoPEE;PerIni;PerFin;Estado",
    "PEE-SUBM": "CodigoPEE;CodigoSubmercado",
    "PEE-FPVP-LIN-PU-PER": "CodigoPEE;PerIni;PerFin;CoefLinear;CoefAngular",
    "PEE-GER-PROF-PER-PAT": "CodigoPEE;PerIni;PerFin;Patamar;Profundidade",
}
# The key under which a deck's indices.csv lists each record's file, as ONS's deck builder has them
# (github.com/rjmalves/eolicas-newave-deck). The history's was not found there, and follows the rule
# of the others: the record's name in full.
_INDEX_KEYS = {
    "VENTO-HIST": "VENTO-HISTORICO",
    "POSTO-VENTO-CAD": "POSTO-VENTO-CADASTRO",
    "PEE-POSTO": "PARQUE-EOLICO-EQUIVALENTE-POSTO",
    "PEE-CAD": "PARQUE-EOLICO-EQUIVALENTE-CADASTRO",
    "PEE-POT-INST-PER": "PARQUE-EOLICO-EQUIVALENTE-POTENCIA-INSTALADA",
    "PEE-CONFIG-PER": "PARQUE-EOLICO-EQUIVALENTE-CONFIGURACAO",
    "PEE-SUBM": "PARQUE-EOLICO-EQUIVALENTE-SUBMERCADO",
    "PEE-FPVP-LIN-PU-PER": "PARQUE-EOLICO-EQUIVALENTE-FUNCAO-PRODUCAO-VENTO-POTENCIA-LINEAR",
    "PEE-GER-PROF-PER-PAT": "PARQUE-EOLICO-EQUIVALENTE-GERACAO",
}


def write_monthly_series(path: Path, history: History, portfolio: Portfolio) -> None:
    """Write each series' monthly means, which NEWAVE's wind files cannot hold, as a plain table.

    `mean_mw` is at the planned capacity. A month is the mean of its 24 hourly means, as a speed is;
    one with too many gaps is left out.
    """
    means = _by_month_and_hour(history.value).mean(-1).swapaxes(0, 1)
    series, year, month = held = np.nonzero(np.isfinite(means))
    capacities = dict(zip(portfolio.plants, portfolio.capacities, strict=True))
    scales = np.array([capacities.get(name, 1) for name in history.series])[series]
    kinds = np.array(history.kinds)[series]
    columns = {
        "series": np.array(history.series)[series],
        "kind": kinds,
        "year": history.years[year],
        "month": month + 1,
        "mean_mw": (means[held] * scales).astype(np.float32),
        "capacity_factor": np.where(kinds == "demand", np.nan, means[held]).astype(np.float32),
    }
    write_columns(path, columns)


def write_newave(
    folder: Path, history: History, portfolio: Portfolio, settings: Newave
) -> list[str]:
    """Write `layout.NEWAVE_FILES` and their index, with a station and a farm for each site.

    A month's speed is the mean of its 24 hourly means. A farm's production function is the
    least-squares line of monthly capacity factor on that speed. A load block's depth is its mean
    output over the calendar month's.

    Args:
        folder: Where the files go.
        history: It is written from the first to the last year in which every site has all twelve
            months, or whole if there is none.
        portfolio: The wind farms.
        settings: The deck's months, submarket and load blocks, and the farms' state.

    Returns:
        A warning for each site with months that were filled with the calendar month's mean.
    """
    # Series may cover years that no site does.
    held = np.flatnonzero(np.isfinite(history.speed).any((1, 2)))
    own = slice(held[0], held[-1] + 1)
    history = History(history.years[own], history.sites, history.speed[own])
    speed = _by_month_and_hour(history.speed).mean(-1)
    output = _by_month_and_hour(map(portfolio.site_factors, history.speed))
    whole = np.flatnonzero(np.isfinite(speed).all((1, 2)))
    span = slice(whole[0], whole[-1] + 1) if len(whole) else slice(None)
    years, filled = history.years[span], np.where(np.isnan(speed), _typical(speed), speed)[span]
    after = int(history.years[-1]) + 1
    first, last = settings.study_years or (after, after + 9)
    period = (_month(first, settings.start_month - 1), _month(last, 11))
    codes = range(1, len(history.sites) + 1)
    names = [(code, _plain(site)) for code, site in zip(codes, history.sites, strict=True)]
    history_rows = (
        (site + 1, _month(year, month), _month(year, month + 1), f"{value:.2f}", "0.00")
        for site in range(len(codes))
        for year, values in zip(years, filled[:, site], strict=True)
        for month, value in enumerate(values)
    )
    files: dict[str, dict[str, Iterable[Sequence]]] = {
        "hist-ventos.csv": {
            "VENTO-HIST-HORIZ": [(_month(years[0], 0), _month(years[-1], 12))],
            "VENTO-HIST": history_rows,
        },
        "eolica-posto.csv": {"POSTO-VENTO-CAD": names, "PEE-POSTO": [(one, one) for one in codes]},
        "eolica-cadastro.csv": {
            "PEE-CAD": names,
            "PEE-POT-INST-PER": [
                (code, *period, f"{portfolio.capacities[code - 1]:.3f}") for code in codes
            ],
        },
        "eolica-config.csv": {"PEE-CONFIG-PER": [(one, *period, settings.state) for one in codes]},
        "eolica-submercado.csv": {"PEE-SUBM": [(code, settings.submarket) for code in codes]},
        "eolica-fte.csv": {
            "PEE-FPVP-LIN-PU-PER": [
                (code, *period, *_line(speed[:, code - 1], output[:, code - 1].mean(-1)))
                for code in codes
            ]
        },
        "eolica-geracao.csv": {
            "PEE-GER-PROF-PER-PAT": _depths(_typical(output), settings, first, last)
        },
    }
    for name, records in files.items():
        write_text(folder / name, "".join(_lines(records)))
    index = (
        f"{_INDEX_KEYS[record]} ; ; {name}\n"
        for name, records in files.items()
        for record in records
        if record in _INDEX_KEYS
    )
    write_text(
        folder / NEWAVE_INDEX, "".join(["& Add these lines to the deck's own index.\n", *index])
    )
    return [
        f"{site}: the NEWAVE history has {count} month{'s' * int(count > 1)} with too many gaps, "
        "filled with the calendar month's mean."
        for site, count in zip(history.sites, np.isnan(speed[span]).sum((0, 2)), strict=True)
        if count
    ]


def _by_month_and_hour(years: Iterable[np.ndarray]) -> np.ndarray:
    """Means as (year, site, month, 24); NaN for an hour that too few days of the month hold.

    Each (site, 8760) is taken by itself: all years of hundreds of sites would fill a job's memory.
    """
    means = [month_means(by_day(year).swapaxes(1, 2), _LEAST_DAYS) for year in years]
    return np.stack(means).swapaxes(2, 3)


def _typical(values: np.ndarray) -> np.ndarray:
    """The mean over years of (year, site, month, ...); that of all months for one never seen."""
    counts = np.isfinite(values).sum(0)
    means = np.nansum(values, 0) / np.where(counts, counts, np.nan)
    return np.where(counts, means, np.nanmean(means, 1, keepdims=True))


def _line(speed: np.ndarray, output: np.ndarray) -> tuple[str, str]:
    """The least-squares intercept and slope of monthly per-unit output on monthly speed."""
    held = np.isfinite(speed)
    slope, intercept = np.polyfit(speed[held], output[held], 1)
    return f"{intercept:.8f}", f"{slope:.8f}"


def _depths(profile: np.ndarray, settings: Newave, first: int, last: int) -> Iterator[tuple]:
    """Each load block's mean output over the month's, from `profile(site, month, 24)`."""
    for site, months in enumerate(profile, 1):
        depths = [
            [
                hours[list(own)].mean() / hours.mean() if hours.any() else 1
                for own in settings.load_blocks
            ]
            for hours in months
        ]
        for month in range(settings.start_month - 1, 12 * (last - first + 1)):
            date = _month(first, month)
            for block, depth in enumerate(depths[month % 12], 1):
                yield site, date, date, block, f"{depth:.4f}"


def _month(year: int, month: int) -> str:
    """As YYYY/MM; months count from 0 and run on into the next year."""
    return f"{year + month // 12}/{month % 12 + 1:02d}"


def _plain(name: str) -> str:
    """These files have no quoting, so a name loses the marks that would split it."""
    return as_text(re.sub(r'[;,"]', " ", name).strip())


def _lines(records: dict[str, Iterable[Sequence]]) -> Iterator[str]:
    for record, rows in records.items():
        yield f"&{record};{_FIELDS[record]}\n"
        yield from (";".join([record, *map(str, row)]) + "\n" for row in rows)
