"""The domains of Perruci (2018), Tabela 4.1: which nodes and levels a model reads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from windyears.downscale.cases import Cases
from windyears.downscale.technique import Inputs, principal_components, standardiser
from windyears.language import message
from windyears.store.predictors import Predictor, Predictors

# For each domain, the nodes of the one before it and its own: squares of 2, 4 and 6 a side.
_NODES = {"1": (0, 4), "2": (4, 16), "3": (16, 36)}


@dataclass(frozen=True)
class DomainView:
    """One way to read predictors as a model's inputs, scaled on the training rows."""

    label: str
    read: Callable[[Predictors], Inputs]


def domain_views(cases: Cases, domain: str) -> list[DomainView]:
    """The alternatives for domain 1, 2, 3 or p; none if the file adds nothing to a smaller one.

    A table is read as one node: domain 1 is each column alone, and domain 2 all together.
    """
    columns = cases.predictors.columns
    everything = list(range(len(columns)))
    if domain == "p":
        return [_components_view(cases)] if len(columns) > 1 else []
    if _is_table(columns):
        if domain == "1":
            return [
                _view(cases, message("column {name}", name=columns[at].name), [at], [at])
                for at in everything
            ]
        if domain == "2" and len(columns) > 1:
            label = message("all {count} columns", count=len(columns))
            return [_view(cases, label, everything, everything)]
        return []
    smaller, most = _NODES[domain]
    views = []
    for level in dict.fromkeys(column.level for column in columns):
        on_level = [at for at in everything if columns[at].level == level]
        ranks = sorted({columns[at].rank for at in on_level})[:most]
        places = [at for at in on_level if columns[at].rank in ranks]
        speeds = [at for at in places if columns[at].component == "speed"]
        vectors = [at for at in places if at not in speeds]
        if len(ranks) > smaller and speeds:
            about = {"nodes": len(ranks), "level": level}
            label = message("speed of {nodes:d} nodes at {level}", **about)
            views.append(_view(cases, label, speeds, vectors or speeds))
            if vectors:
                label = message("u, v and speed of {nodes:d} nodes at {level}", **about)
                views.append(_view(cases, label, places, vectors))
    return views


def interpolation_views(cases: Cases) -> list[DomainView]:
    """Bilinear interpolation of each level's speeds: Perruci (2018), eqs. 2-4.

    That is Σ w_i speed_i / Σ w_i in m/s, with the nodes' weights w that the reader stored. Of a
    table, it is the study's own column.
    """
    columns = cases.predictors.columns
    if _is_table(columns):
        groups = {
            message("column {name}", name=one.name): [at]
            for at, one in enumerate(columns)
            if one.chosen
        }
    else:
        groups = {}
        for at, one in enumerate(columns):
            if one.component == "speed" and one.weight > 0:
                groups.setdefault(message("speed at {level}", level=one.level), []).append(at)

    def view(label: str, places: list[int]) -> DomainView:
        weights = np.array([columns[at].weight for at in places])

        def read(predictors: Predictors) -> Inputs:
            speed = predictors.values[:, places] @ (weights / weights.sum())[:, None]
            return Inputs(speed, speed, hours_of(predictors))

        return DomainView(label, read)

    return [view(label, places) for label, places in groups.items()]


def hours_of(predictors: Predictors) -> np.ndarray:
    """Each stamp in whole hours since 1970, on the study's clock."""
    return predictors.times.astype("datetime64[h]").astype(int)


def _is_table(columns: Sequence[Predictor]) -> bool:
    return columns[0].component == "column"


def _view(cases: Cases, label: str, regressors: list[int], patterns: list[int]) -> DomainView:
    seen = cases.predictors.values
    scale_x, scale_f = (standardiser(seen[:, at][cases.training]) for at in (regressors, patterns))

    def read(predictors: Predictors) -> Inputs:
        values = predictors.values
        return Inputs(
            scale_x(values[:, regressors]), scale_f(values[:, patterns]), hours_of(predictors)
        )

    return DomainView(label, read)


def _components_view(cases: Cases) -> DomainView:
    project, count = principal_components(cases.predictors.values[cases.training])

    def read(predictors: Predictors) -> Inputs:
        scores = project(predictors.values)
        return Inputs(scores, scores, hours_of(predictors))

    return DomainView(
        message(
            "all {count:d} predictors; components: {components:d}",
            count=len(cases.predictors.columns),
            components=count,
        ),
        read,
    )
