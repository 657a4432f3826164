"""Scores of an estimate against observations."""

import numpy as np


def skill_from(correlation: np.ndarray, sd_ratio: np.ndarray) -> np.ndarray:
    """Taylor's SS4 = (1 + R)⁴ / (4 (s + 1/s)²) (Perruci's eq. 1): 1 is perfect, 0 useless."""
    return (1 + correlation) ** 4 * sd_ratio**2 / (4 * (sd_ratio**2 + 1) ** 2)


def taylor_scores(estimate: np.ndarray, observed: np.ndarray) -> dict[str, float]:
    """SS4 and its parts. The RMSD is of anomalies, as in Taylor's diagram, so bias is apart."""
    spread, wanted = estimate.std(), observed.std() or np.nan
    shared = np.mean((estimate - estimate.mean()) * (observed - observed.mean()))
    correlation = shared / (spread * wanted) if spread else 0.0
    return {
        "ss4": float(skill_from(np.asarray(correlation), spread / wanted)),
        "correlation": float(correlation),
        "sd_ratio": float(spread / wanted),
        "rmsd": float(np.std(estimate - observed)),
        "bias": float(np.mean(estimate - observed)),
        "mean_cube_ratio": float(np.mean(estimate**3) / (np.mean(observed**3) or np.nan)),
    }


def ss4(estimate: np.ndarray, observed: np.ndarray) -> float:
    return taylor_scores(estimate, observed)["ss4"]
