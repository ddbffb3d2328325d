"""The results that the functions of `api` pass to one another."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cmnmf_cli.api.frames import as_frame
from cmnmf_cli.core.data.arrays import Labels, Sparse
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.results.built import Built
from cmnmf_cli.formats.results.declarations import LOSS, MODULES, PHENOTYPES, SUMMARY
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.results.table import Declaration


def _labelled(labels: Labels, id_column: str, name_column: str) -> pd.DataFrame:
    return pd.DataFrame({id_column: labels.ids, name_column: labels.names}, dtype=str)


class Matrices:
    """A1, A2 and M as SciPy arrays, with DataFrames that label their rows and columns."""

    def __init__(self, stored: Built) -> None:
        self._stored = stored
        matrices = stored.matrices
        self.A1: Sparse = matrices.A1
        self.A2: Sparse = matrices.A2
        self.M: Sparse = matrices.M
        self.genes = _labelled(matrices.genes, "gene_id", "gene_symbol")
        self.parents = _labelled(matrices.parents, "term_id", "term_name")
        self.children = _labelled(matrices.children, "term_id", "term_name")
        self.record: dict[str, Any] = stored.record
        if matrices.sources:
            names = np.array(matrices.sources.names)[matrices.sources.of_column]
            self.parents["source"], self.children["source"] = np.split(
                names, [len(matrices.parents)]
            )
            self.genes["novel"] = (self.genes.index >= matrices.sources.primary_genes).astype(int)

    def save(self, folder: str | os.PathLike[str]) -> None:
        self._stored.save(Path(folder).expanduser())

    def __repr__(self) -> str:
        terms = f"{len(self.parents):,} parent and {len(self.children):,} child terms"
        return f"<cmnmf matrices of {len(self.genes):,} genes, {terms}>"


class Result:
    """A fit. Its tables have the columns of the TSV files; editing them does not change it."""

    def __init__(self, stored: Run) -> None:
        self._stored = stored
        self.record: dict[str, Any] = stored.record

    def _table(self, declaration: Declaration) -> pd.DataFrame:
        name = declaration.title.removesuffix(".tsv")
        if name not in self._stored.tables:
            raise InputError(f"{self._stored.name}: has no {name}.tsv")
        return as_frame(declaration.read(self._stored.tables[name]))

    @cached_property
    def modules(self) -> pd.DataFrame:
        return self._table(MODULES)

    @cached_property
    def summary(self) -> pd.DataFrame:
        return self._table(SUMMARY)

    @cached_property
    def phenotypes(self) -> pd.DataFrame:
        return self._table(PHENOTYPES)

    @cached_property
    def loss(self) -> pd.DataFrame:
        return self._table(LOSS)

    @cached_property
    def G(self) -> pd.DataFrame:
        """The gene factor, genes × modules."""
        fit = self._stored.fit
        genes = pd.Index(fit.genes.ids, name="gene_id")
        return pd.DataFrame(fit.factors.G, genes, pd.Index(fit.modules, name="module"), copy=True)

    def save(self, folder: str | os.PathLike[str]) -> None:
        self._stored.save(Path(folder).expanduser())

    def __repr__(self) -> str:
        genes, modules = self._stored.fit.factors.G.shape
        return f"<cmnmf result of {modules} modules on {genes:,} genes>"
