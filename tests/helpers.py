"""Running the tool as a user would, and small inputs with known answers."""

import csv
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from typer.testing import CliRunner

from cmnmf_cli.app import app
from cmnmf_cli.core.data.arrays import Labels, binary
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.formats.results.matrices import write_matrices

ROOT = Path(__file__).parent.parent
SAMPLE = ROOT / "sample_data"
DATA = ROOT.parent / "shared" / "data"
CASES = Path(__file__).parent / "cases"  # made up, in the shapes that users and providers write
COMMAND = [sys.executable, "-m", "cmnmf_cli"]
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the real data is not in ../shared")


def cmnmf(*arguments, code=0, stdin=None):
    """Run in this process, and check the exit code."""
    result = CliRunner().invoke(app, [str(a) for a in arguments], input=stdin)
    assert result.exit_code == code, result.stderr
    assert "unexpected" not in result.stderr
    return result


def refused(*arguments, code=1):
    """The one-line error of a command that must fail."""
    last = cmnmf(*arguments, code=code).stderr.splitlines()[-1]
    assert last.lower().startswith("error: ")
    return last


def process(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options
    )


def rows(table):
    text = table.read_text("utf-8") if isinstance(table, Path) else table.stdout
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


def write(name, content):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def snapshot(folder):
    return {
        p: (p.stat().st_mtime_ns, p.read_bytes()) for p in Path(folder).rglob("*") if p.is_file()
    }


def modules_in(path):
    modules = {}
    for row in rows(Path(path) / "modules.tsv"):
        modules.setdefault(row["module"], set()).add(row["gene_id"])
    modules.pop("", None)
    return modules


def entries(path):
    """The (row id, column id) pairs of a matrix file."""
    with np.load(path) as labels:
        row, column = sparse.load_npz(path).nonzero()
        return set(
            zip(labels["row_ids"][row].tolist(), labels["col_ids"][column].tolist(), strict=True)
        )


def files_of(folder):
    return [Path(folder) / f"{name}.npz" for name in ("A1", "A2", "M")]


def obo(parents, extra="", prefix="XP"):
    """An ontology from {term number: parent numbers}."""
    stanzas = (
        f"[Term]\nid: {prefix}:{term:07d}\nname: term {term}\n"
        + "".join(f"is_a: {prefix}:{parent:07d} ! term {parent}\n" for parent in above)
        for term, above in parents.items()
    )
    return "format-version: 1.2\ndata-version: test/1\n\n" + "\n".join(stanzas) + "\n" + extra


def planted(groups=12, size=10, noise=0.01, seed=0):
    """Groups of genes, each with three parent terms and six child terms of its own."""
    rng = np.random.default_rng(seed)

    def view(terms):
        block = np.kron(np.eye(groups), np.ones((size, terms)))
        return binary(rng.random(block.shape) < np.where(block > 0, 0.85, noise))

    def labels(prefix, count):
        return Labels(*(tuple(f"{p}{i}" for i in range(count)) for p in (prefix, f"{prefix}name")))

    M = binary(np.kron(np.eye(groups * 3), np.ones((1, 2))))
    sides = labels("g", groups * size), labels("p", groups * 3), labels("c", groups * 6)
    return Matrices(view(3), view(6), M, *sides)


def planted_groups(groups=12, size=10):
    return [{f"g{group * size + i}" for i in range(size)} for group in range(groups)]


def write_planted(folder="planted", **options):
    Path(folder).mkdir(exist_ok=True)
    write_matrices(Path(folder), planted(**options))
    return files_of(folder)


def gmt(name, sets):
    lines = ("\t".join([f"S{i}", "na", *sorted(genes)]) + "\n" for i, genes in enumerate(sets))
    return write(name, "".join(lines))
