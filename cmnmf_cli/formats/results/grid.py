"""The files that tune writes: grid.tsv, scores.tsv and best.yaml."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from cmnmf_cli.core.methods import METHODS, resolve
from cmnmf_cli.core.scoring.indices import INDICES
from cmnmf_cli.core.scoring.tuning import COLUMNS, LATER_COLUMNS, REFERENCE_FREE, Cell, varied
from cmnmf_cli.core.settings import Settings
from cmnmf_cli.formats.results.declarations import GRID, TUNING_SCORES
from cmnmf_cli.formats.results.record import write_yaml
from cmnmf_cli.formats.results.table import ResultTable


def _varied_settings(settings: Settings) -> dict[str, Any]:
    """The values of the settings that a search may vary for the method."""
    return {
        name: getattr(resolve(settings), name)
        for name in (*COLUMNS, *LATER_COLUMNS)
        if name in varied(settings.method)
    }


def describe(settings: Settings) -> str:
    return " ".join(
        f"{name}={f'{value:g}' if isinstance(value, float) else value}"
        for name, value in _varied_settings(settings).items()
        if value not in (None, "")
    )


def grid_table(cells: Sequence[Cell]) -> ResultTable:
    measures = [name for name in cells[0].values if f"{name}_mean" in GRID.header]
    records = []
    for cell in cells:
        record: dict[str, Any] = {
            "method": cell.settings.method,
            "repeats": len(cell.values[measures[-1]]),
        }
        record |= {f"{name}_mean": cell.mean(name) for name in measures}
        record |= {f"{name}_sd": cell.sd(name) for name in measures}
        records.append(record | _varied_settings(cell.settings))
    return GRID.of_records(records)


def scores_table(cells: Sequence[Cell]) -> ResultTable:
    records = []
    for cell in cells:
        record = {"method": cell.settings.method} | _varied_settings(cell.settings)
        record |= {name: cell.mean(name) for name in cell.values}
        record |= {f"{name}_sd": cell.sd(name) for name in INDICES}
        records.append(record)
    return TUNING_SCORES.of_records(records)


def best_options(settings: Settings, constraints: Path | None) -> dict[str, Any]:
    """Every option that decides the winner's fit, so that a change of defaults cannot alter it."""
    method = METHODS[settings.method]
    unused = set(COLUMNS) - set(varied(settings.method))
    options = {n: v for n, v in asdict(settings).items() if n not in unused and v is not None}
    options = {name: value for name, value in options.items() if value != ""}
    for name in "sparsity", "neighbours", "membership":
        options[name] = getattr(resolve(settings), name)
    if method.constrained and constraints and constraints.is_file():
        options["constraints"] = str(constraints.absolute())
    return options


def write_best(path: Path, options: Mapping[str, Any]) -> None:
    write_yaml(path, {name.replace("_", "-"): value for name, value in options.items()})


def brief(cells: Sequence[Cell]) -> ResultTable:
    """A table that fits a terminal."""
    shown = ("ari", "lift", "f1", "precision", "recall", "matches", *REFERENCE_FREE)
    measures = [name for name in shown if name in cells[0].values]
    spread = measures[:1] if "ari" in measures else measures
    header = ["method", *measures, *(f"{name}_sd" for name in spread), "setting"]
    rows = [
        [c.settings.method, *map(c.mean, measures), *map(c.sd, spread), describe(c.settings)]
        for c in cells
    ]
    return ResultTable(header, list(rows))
