"""Finding a model's results from whichever folder a user names."""

from pathlib import Path

from windyears.config.generation import MODELS, PLANNING_MODEL
from windyears.errors import InputError


def find_export(folder: str | Path, name: str, model: str | None = None) -> Path:
    """`results/<model>/export/<name>`, from the study's folder or any folder on the way or inside.

    Args:
        model: Matters only if `folder` holds several. By default `analog`, or else the only one.
    """
    folder = Path(folder).absolute()
    if not folder.is_dir():
        raise InputError(folder, "there is no such folder", "Give a study's `results` folder")
    models = [model] if model else sorted(MODELS, key=lambda one: one != PLANNING_MODEL)
    below = [base / one for base in (folder / "results", folder) for one in models]
    for own in (*below, folder, *folder.parents[:3]):
        if (own / "selection").is_dir() and (model is None or own.name == model):
            if (export := own / "export" / name).is_dir():
                return export
            cure = f"List `{name}` in `export.formats`, and run the study"
            raise InputError(export, "this export is missing", cure)
    cause = f"it holds no weighted years of {model or 'any model'}"
    raise InputError(folder, cause, "Run the study, and give its `results` folder")
