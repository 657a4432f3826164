"""Draw docs/report.png: the report's real and synthetic wind, from the example's results.

make run && python benchmarks/readme_picture.py results
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from windyears.report.figures import MODEL_COLOURS
from windyears.report.years import map_pictures, week_pictures
from windyears.select.reduced import read_reduced
from windyears.store.portfolio import read_portfolio
from windyears.store.years import pick_scenarios, read_history
from windyears.validate.sample_years import year_pairs

DOTS_PER_INCH = 150


def pixels(figure):
    figure.set_dpi(DOTS_PER_INCH)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    results = parser.parse_args().results
    history = read_history(results / "history.nc")
    years = read_reduced(results / "analog/reduced.nc").chosen_years
    scenario = years.scenarios[years.probabilities.argmax()]
    (speed,) = pick_scenarios(sorted(results.glob("analog/scenarios/*.nc")), [scenario])
    (pair,) = year_pairs(history, speed, read_portfolio(results / "portfolio.nc"), history.sites[0])
    rows = week_pictures(pair, scenario, MODEL_COLOURS["analog"]), map_pictures(pair, scenario)
    whole = np.vstack([np.hstack([pixels(figure) for figure, _ in row]) for row in rows])
    Image.fromarray(whole).save(Path(__file__).parents[1] / "docs/report.png", optimize=True)


if __name__ == "__main__":
    main()
