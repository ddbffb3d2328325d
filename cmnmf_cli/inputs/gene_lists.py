"""The genes that an option lists: by name, in files, or both."""

import logging
import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.errors import InputError, UsageError
from cmnmf_cli.formats.profiles.files import visible_files
from cmnmf_cli.formats.profiles.own_genes import ProfileNames, read_own_genes
from cmnmf_cli.formats.providers.gene_lists import Listing, Named, read_gene_list
from cmnmf_cli.formats.tables.lists import id_and_symbol
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import Inputs

log = logging.getLogger(__name__)

# No gene is called so. If there is no such file, that is the fault to name.
_LIKE_A_PATH = re.compile(r"-|(\.{0,2}|~)/.*|.*\.(txt|tsv|csv|list|gz|zip|xlsx?)", re.IGNORECASE)


def listed_genes(text: str, option: str, index: GeneIndex, inputs: Inputs) -> list[str]:
    """The distinct names in a comma-separated list, with each file in it replaced by its genes."""
    names: list[str] = []
    for item in _items(text, option, index, inputs):
        if isinstance(item, Path):
            raise UsageError(f"{option}: {item} is a folder; give its files")
        names += read_gene_list(item, index, inputs.hints) if isinstance(item, Source) else [item]
    return list(dict.fromkeys(names))


def genes_by_profile(
    given: str | Source, option: str, profiles: Sequence[str], index: GeneIndex, inputs: Inputs
) -> dict[str | None, Named]:
    """As `listed_genes`, but each profile may have genes of its own. None has those for all."""
    items = [given] if isinstance(given, Source) else _items(given, option, index, inputs)
    names: dict[str | None, Named] = {
        None: {item: Listing() for item in items if isinstance(item, str)}
    }
    files: list[tuple[Source, Path | None]] = []
    for item in items:
        if isinstance(item, Source):
            files.append((item, None))
        elif isinstance(item, Path):
            files += [(inputs.open(path), item) for path in visible_files(item)]
    profile_names, pooled = ProfileNames(profiles), []
    files_of_owner = Counter[str]()
    for source, folder in files:
        owned = read_own_genes(source, profile_names, index, inputs.hints, folder)
        for profile, genes in owned.items():
            names.setdefault(profile, {}).update(genes)
        if None in owned:
            pooled.append(source)
        files_of_owner.update(name for name in owned if name is not None)
    if shared := sum(count > 1 for count in files_of_owner.values()):
        log.warning(
            "%s: %d profiles get genes from several files; are all their own?", option, shared
        )
    if not any(names.values()):
        raise InputError(f"{option}: {given} has no file of genes")
    if len(profiles) > 1 and not inputs.hints.given("among"):
        for source in pooled:
            tell = source.warn if len(files) > 1 else source.note
            tell("is not named after a profile, and names none, so its genes are for all of them")
    return names


def _items(text: str, option: str, index: GeneIndex, inputs: Inputs) -> list[str | Source | Path]:
    """The names, the files and the folders in a comma-separated list."""
    parts: Sequence[str] = [text] if _is_file(text) else re.split("[,\n]", text)
    items: list[str | Source | Path] = []
    for part in filter(None, map(str.strip, parts)):
        is_gene = index.find([part])[0] >= 0
        if is_gene and _is_file(part):
            log.warning("%s: %s is taken as a gene; for the file, write ./%s", option, part, part)
        if not is_gene and os.path.isdir(_path(part)):  # noqa: PTH112 (Path's fails on a long list)
            items.append(_path(part))
        elif not is_gene and (_is_file(part) or _LIKE_A_PATH.fullmatch(part)):
            items.append(inputs.open(_path(part)))
        else:
            names = map(id_and_symbol, re.findall(r"[^\s;]+(?: \([^\s()]+\))?", part))
            items += [
                symbol if symbol and index.find([name])[0] < 0 else name for name, symbol in names
            ]
    if not items:
        raise UsageError(f"{option} must be a comma-separated list of names, but is {text!r}")
    return items


def _path(text: str) -> Path:
    """The shell leaves a tilde as it is behind a comma."""
    return Path(text).expanduser() if text.startswith("~/") else Path(text)


def _is_file(text: str) -> bool:
    """Pipes count too."""
    with suppress(OSError):  # a list of genes may be too long for a path
        return _path(text).exists() and not _path(text).is_dir()
    return False
