"""The providers' layouts, with a file for each kind. docs/reference/formats.md has a row for each.

A layout is recognised by its header, if that has the names of all its columns but the optional
ones; or, with or without a header, by cells that look as its numbered columns say.

Readers ask for columns by role:

    annotations  gene, symbol, term, frequency, frequency2, evidence
    sets         set, name, gene, symbol (lists, where the layout has `separator`)
    edges        gene, symbol, gene2, symbol2, taxon2, score, type
    genes        gene, symbol, symbol2, id1 to id3, synonyms, synonyms2; or alias and source
    orthologs    gene, symbol, and either gene2 and symbol2, or class and id1 and id2
    any          taxon; not (the row says that it is not so); category (only genes count)

The tables of `curated`, which have a rating too, are not among LAYOUTS: any reader may take them.
"""

from cmnmf_cli.formats.providers.layouts import annotations, genes, hpo, interactions, sets

LAYOUTS = (*hpo.LAYOUTS, *annotations.LAYOUTS, *sets.LAYOUTS, *interactions.LAYOUTS, *genes.LAYOUTS)
