"""Doing the fits of a search that its ledger does not hold yet."""

import hashlib
import logging
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict

from cmnmf_cli import __version__
from cmnmf_cli.core import methods
from cmnmf_cli.core.data.arrays import Sparse
from cmnmf_cli.core.scoring import tuning
from cmnmf_cli.core.scoring.tuning import Result, Search
from cmnmf_cli.core.settings import Settings
from cmnmf_cli.execution import workers
from cmnmf_cli.execution.progress import progress
from cmnmf_cli.formats.results.ledger import Ledger, key_of

log = logging.getLogger(__name__)


def complete(
    search: Search,
    runs: Sequence[Settings],
    ledger: Ledger,
    jobs: int | None,
    scheduler: str | None,
) -> dict[Settings, Result]:
    """The result of every run, from the ledger or from a fit that is then entered in it."""
    keys = _keys(search, runs)
    total = len(tuning.share_fits(runs))
    tasks = tuning.share_fits([run for run in runs if keys[run] not in ledger.results])
    done = total - len(tasks)
    log.info("%d fits: %d to do, %d reused from the ledger", total, len(tasks), done)
    with ExitStack() as stack:
        if scheduler and tasks:
            client = stack.enter_context(workers.connect(scheduler))
            finished = workers.run_on_cluster(client, tuning.score_fit, search, tasks)
        else:
            memory = max(methods.memory_needed(search.views, run) for run in runs)
            finished = workers.run_locally(tuning.score_fit, search, tasks, jobs, memory)
        step = stack.enter_context(progress("Fits", total, done))
        for position, results in finished:
            by_run = zip(tasks[position], results, strict=True)
            ledger.add({keys[run]: result for run, result in by_run})
            step()
    return {run: ledger.results[key] for run, key in keys.items()}


def _keys(search: Search, runs: Sequence[Settings]) -> dict[Settings, str]:
    """For each run, a digest of all that decides its result."""
    content = _content(search)
    links = None if search.links is None else _digest(search.links)
    keys = {}
    for run in runs:
        links_used = links if methods.METHODS[run.method].constrained else None
        keys[run] = key_of(__version__, content, links_used, asdict(methods.resolve(run)))
    return keys


def _content(search: Search) -> list[object]:
    """Digests of the arrays that the fits see, and so of every input and reading option."""
    views = [_digest(A) for A in (search.views.A1, search.views.A2, search.views.M)]
    if sources := search.views.sources:
        views.append(key_of(sources.names, sources.of_column.tolist(), sources.primary_genes))
    references = {
        name: [_digest(reference.members), key_of(reference.named.tolist())]
        for name, reference in search.references.items()
    }
    return [views, references]


def _digest(A: Sparse) -> str:
    digest = hashlib.sha256(repr(A.shape).encode())
    for array in A.indptr.astype("i8"), A.indices.astype("i8"), A.data.astype("f4"):
        digest.update(array.tobytes())
    return digest.hexdigest()
