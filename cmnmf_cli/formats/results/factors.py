"""factors.npz."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from cmnmf_cli import __version__
from cmnmf_cli.core.data.arrays import Array, Labels
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.solvers.problem import Factors
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.results import npz, sources
from cmnmf_cli.formats.text.source import Source

_WANTED = "the factors.npz that factorize writes"
_NEEDED = {"G", "P1", "P2", "A_data", "module_ids", "gene_ids", "parent_ids", "child_ids"}
_DERIVED = "derived_"


def write_model(path: Path, model: Model) -> None:
    arrays = dict(vars(model.factors)) | npz.csr_arrays(model.A, "A_")
    for side, labels in ("gene", model.genes), ("parent", model.parents), ("child", model.children):
        arrays |= npz.label_arrays(side, labels)
    arrays |= {
        "module_ids": np.array(model.modules),
        "centroid_power": np.array(model.centroid_power),
    }
    if len(model.others):
        arrays |= npz.label_arrays("other", model.others)
    if model.term_weights is not None:
        arrays["term_weights"] = model.term_weights
    if model.stored:
        arrays |= sources.annotation_arrays(model.stored)
    arrays |= sources.band_arrays(model.bands)
    arrays |= {_DERIVED + name: array for name, array in sorted(model.derived.items())}
    arrays["version"] = np.array(__version__)
    npz.write(path, arrays | sources.source_arrays(model.sources))


def read_model(source: Source) -> Model:
    arrays = npz.read(source, _WANTED)
    if not set(arrays) >= _NEEDED:
        raise source.wrong_kind(f"the arrays {examples(list(arrays))}", _WANTED)
    G, P1, P2 = (npz.read_entries(source, arrays[name]) for name in ("G", "P1", "P2"))
    A, k = npz.read_sparse(source, arrays, "A_"), arrays["module_ids"].size
    weights = npz.read_entries(source, arrays["term_weights"]) if "term_weights" in arrays else None
    fits = G.shape == (A.shape[0], k) and all(P.ndim == 2 and len(P) == k for P in (P1, P2))
    fits = fits and (weights is None or weights.shape == A.shape[1:])
    if not fits or P1.shape[1] + P2.shape[1] != A.shape[1]:
        raise source.error("the shapes of its arrays do not match; the file is damaged")
    sides = {"gene": len(G), "parent": P1.shape[1], "child": P2.shape[1], "module": k}
    distinct = not sources.is_combined(arrays)
    genes, parents, children, modules = (
        npz.read_labels(source, arrays, *side, distinct) for side in sides.items()
    )
    others = Labels((), ())
    if "other_ids" in arrays:
        others = npz.read_labels(source, arrays, "other", arrays["other_ids"].size)
    everyone = len(genes) + len(others)
    model = Model(
        Factors(G, P1, P2),
        A,
        genes,
        parents,
        children,
        modules.ids,
        others=others,
        sources=sources.read_sources(source, arrays, everyone, A.shape[1]),
        stored=sources.read_stored_annotations(source, arrays, everyone),
        term_weights=weights,
        bands=sources.read_bands(source, arrays, everyone),
        centroid_power=float(
            npz.read_entries(source, arrays.get("centroid_power", np.ones(1))).max()
        ),
    )
    model.derived.update(_derived_arrays(arrays))
    return model


def _derived_arrays(arrays: Mapping[str, Array]) -> dict[str, Array]:
    """Those of another version may follow other rules, and are computed again when needed."""
    if str(arrays.get("version")) != __version__:
        return {}
    return {
        name.removeprefix(_DERIVED): array
        for name, array in arrays.items()
        if name.startswith(_DERIVED) and array.dtype == np.float32 and array.ndim > 0
    }
