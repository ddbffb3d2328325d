"""A run: the factors, tables and record that factorize gives, in memory or in a folder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, incidence
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.results.factors import read_model, write_model
from cmnmf_cli.formats.results.modules import Modules, read_modules
from cmnmf_cli.formats.results.record import Record, new_record, read_records, results
from cmnmf_cli.formats.text.cells import plain
from cmnmf_cli.formats.text.links import links_followed
from cmnmf_cli.formats.text.source import Source

TABLES = ("modules", "summary", "phenotypes", "loss")
FIT_ID = "fit_id"  # the column of derived tables that holds the mark


def fit_id(modules: Source) -> str:
    """The mark by which a derived table says which modules it was made from."""
    return f"fit-{modules.sha256[:12]}"


@dataclass(frozen=True)
class Run:
    """A fit with its tables and its record.

    `tables` holds the text of each TSV, so a run gives the same results saved or not.
    """

    fit: Model
    tables: Mapping[str, Source]
    record: Record
    name: str = "result"
    folder: Path | None = None

    @classmethod
    def load(cls, given: Path) -> "Run":
        """All its files are of one result, even if `given` is a link that moves meanwhile."""
        folder = links_followed(given)
        if not folder.is_dir():
            raise InputError(f"{folder}: is not a folder; give the --out of factorize")
        if (folder / "latest").is_dir() and not (folder / "factors.npz").exists():
            raise InputError(
                f"{folder}: holds the results of run; give one, as {folder / 'latest'}"
            )
        fit = read_model(Source(folder / "factors.npz"))
        tables = {}
        for name in TABLES:
            path = folder / f"{name}.tsv"
            if name == "modules" or path.exists():
                with Source(path).open_raw() as stream:
                    tables[name] = Source(path, stream.read())
        record = read_records(folder).get("factorize") or new_record("factorize", {}, [])
        return cls(fit, tables, record, str(given), folder)

    def save(self, out: Path) -> None:
        with results(out, self.record) as folder:
            for name, source in self.tables.items():
                with source.open_raw() as stream:
                    (folder / f"{name}.tsv").write_bytes(stream.read())
            write_model(folder / "factors.npz", self.fit)

    @property
    def fit_id(self) -> str:
        return fit_id(self.tables["modules"])

    @cached_property
    def modules(self) -> Modules:
        return read_modules(self.tables["modules"], self.tables.get("summary"), announce=False)

    @cached_property
    def members(self) -> Sparse:
        """modules.tsv with the rows and columns of G."""
        columns = self._places(self.fit.modules, self.modules.modules)
        gene, module = self.on_genes(self.modules.members).nonzero()
        return incidence(gene, columns[module], self.fit.factors.G.shape)

    @cached_property
    def weights(self) -> Sparse:
        """The members' weights, or 1 if modules.tsv has none: the rows of G × its modules."""
        listed = self.modules
        return self.on_genes(listed.members if listed.weights is None else listed.weights)

    def on_genes(self, values: Sparse) -> Sparse:
        """A matrix with the rows of `modules`, on those of G."""
        entries = values.tocoo()
        shape = len(self.fit.genes), values.shape[1]
        return Sparse((entries.data, (self._gene_rows[entries.row], entries.col)), shape)

    @cached_property
    def _gene_rows(self) -> Array:
        return self._places(self.fit.genes.ids, self.modules.genes)

    def _places(self, fitted: Sequence[str], listed: Labels) -> Array:
        places = GeneIndex(Labels.unnamed(map(plain, fitted))).find(listed.ids)
        if (places < 0).any():
            cause = "does not belong to the factors.npz in its folder; run factorize again"
            raise self.tables["modules"].error(cause)
        return places
