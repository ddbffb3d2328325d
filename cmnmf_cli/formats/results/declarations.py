"""Every result table, declared once: its columns, their types and their meanings.

A declaration gives the TSV's header, the DataFrame's types, the columns that the page gets, and
docs/reference/tables.md, which `python -m cmnmf_cli.formats.results.declarations` prints. A new
column goes at the end of its table, since scripts count on the places of the others.
"""

from cmnmf_cli.core.scoring.indices import INDICES
from cmnmf_cli.formats.results.table import Column, Declaration

_FIT_ID = Column(
    "fit_id", str, "Marks the modules that the row is of; `report` tells stale rows by it."
)
_MODULE = Column("module", str, "The module's id.", on_page=True)
_MODULE_NAME = Column("module_name", str, "The module's name.")
_GENE_ID = Column("gene_id", str, "The gene's id.", on_page=True)
_GENE_SYMBOL = Column("gene_symbol", str, "Its symbol, if one is known.", on_page=True)
_SOURCES = Column("sources", str, "The sources that say anything of the gene.", separator=",")
_NOVEL = Column("novel", int, "1 if the source of the query lacks the gene.")
_PROFILE = Column("profile", str, "The profile's name.")
_UNUSED_TERMS = Column(
    "unused_terms",
    str,
    "What was [left out of the profile](patients.md#see-what-was-left-out), and why.",
)

MODULES = Declaration(
    "modules.tsv",
    "A row for each membership. Readers need only the first two columns.",
    Column("module", str, "The module's id. A gene in no module has one row, with none."),
    _GENE_ID,
    _GENE_SYMBOL,
    Column("weight", float, "By the [membership rule](method.md#from-factors-to-modules)."),
    Column(
        "z",
        float,
        "The weight as a z-score among all genes' in this module. With `--membership row` or a "
        "hard clustering, it is among the gene's in all modules.",
    ),
    Column("core", int, "1 if the gene is in the module's core."),
)
SUMMARY = Declaration(
    "summary.tsv",
    "A row for each module. [Modules](../guide/modules.md) says how to read it.",
    _MODULE,
    Column("size", int, "The number of members."),
    Column("label", str, "Up to three telling terms of the primary source."),
    Column(
        "stability",
        float,
        "With `--restarts` only: the mean Jaccard index with its counterpart in each.",
        is_optional=True,
        on_page=True,
    ),
    Column("core_size", int, "The number of genes in the core."),
    Column("core_genes", str, "Those genes, strongest first.", separator=","),
    Column("family", str, "The module that heads the family of overlapping modules."),
    Column("label_terms", str, "The ids of the label's terms.", separator=","),
    Column("label_shares", str, "The share of the members that have each.", separator=","),
    Column("name", str, "What to call the module.", on_page=True),
    Column("disease_id", str, "The disease that much of the core causes.", on_page=True),
    Column("disease_share", float, "The share of the core that causes it."),
    Column(
        "supported_by",
        str,
        "The sources that find the core more alike than chance.",
        separator=",",
        on_page=True,
    ),
    Column("caution", str, "Reasons for doubt.", separator="; ", on_page=True),
    Column(
        "discoveries",
        str,
        "Members that lack the disease, but that the sources place with it.",
        separator=",",
    ),
    Column("function", str, "The set of `--functions` that is most nearly the core.", on_page=True),
    Column("function_id", str, "Its id.", on_page=True),
    Column("function_share", float, "The share of the core that is in it.", on_page=True),
)
PHENOTYPES = Declaration(
    "phenotypes.tsv",
    "For each module and source, up to ten strongest terms of each view, and those of the label.",
    _MODULE,
    Column("term_id", str, "The term's id."),
    Column("term_name", str, "Its name."),
    Column("view", str, "`parent` for a term of P1, and `child` for one of P2."),
    Column("weight", float, "Its entry there."),
    Column("source", str, "The source that it is from."),
    Column("share", float, "The share of the members that have it."),
)
LOSS = Declaration(
    "loss.tsv",
    "The course of the fit; with restarts, of the best one.",
    Column("iteration", int, "Counts from 1."),
    Column("loss", float, "The objective after it.", on_page=True),
)
COVERAGE = Declaration(
    "combine",
    "A row for each source.",
    Column("source", str, "Its name."),
    Column("kind", str, "`annotations`, `network`, `sets` or `features`."),
    Column("genes", int, "The genes in its file."),
    Column("primary_genes", int, "The genes of the primary source that it covers."),
    Column("share_of_primary", float, "Their share."),
    Column("other_genes", int, "The novel genes that it covers."),
    Column("columns", int, "The columns that it adds to the matrices."),
)
MATCHES = Declaration(
    "--matches",
    "A row for each name of a gene in a file.",
    Column("file", str, "The file."),
    Column("name", str, "The gene as the file names it."),
    _GENE_ID,
    _GENE_SYMBOL,
    Column("matched_by", str, "The way in which it matched."),
)

_PAIR_COUNTS = (
    Column("genes", int, "The genes that both have. Only their pairs count.", on_page=True),
    Column("tp", int, "Pairs that share a module and are known.", on_page=True),
    Column("fp", int, "Pairs that share a module and are not known.", on_page=True),
    Column("fn", int, "Known pairs that share no module.", on_page=True),
    Column("tn", int, "The other pairs.", on_page=True),
    Column("precision", float, "The share of the modules' pairs that are known.", on_page=True),
    Column("recall", float, "The share of the known pairs that are found.", on_page=True),
    Column("f1", float, "The harmonic mean of those two.", on_page=True),
    Column("jaccard", float, "tp over tp + fp + fn."),
    Column("rand", float, "tp + tn over all pairs."),
    Column("ari", float, "The Rand index, adjusted so that chance is 0.", on_page=True),
    Column("lift", float, "tp over what chance would give.", on_page=True),
    Column("f1_one_module", float, "The `f1` of one module of all genes.", on_page=True),
)
SCORES = Declaration(
    "evaluate",
    "A row for each set of modules and each reference. A pipeline keeps it as `scores.tsv`.",
    Column("modules", str, "The modules, as they were given."),
    Column("reference", str, "The reference's file.", on_page=True),
    *_PAIR_COUNTS,
    _FIT_ID,
    Column(
        "modules_matched",
        int,
        "The modules, or with `--core` the cores, that share three genes and a Jaccard index of "
        "0.5 with a set, among the clustered genes. Empty for interactions.",
    ),
    Column("sets_matched", int, "The sets that are matched so."),
    Column("modules_matched_by_chance", float, "The same with the genes shuffled, as means of 20."),
    Column("sets_matched_by_chance", float, "The same with the genes shuffled, as means of 20."),
    Column(
        "cores_matched", int, "The cores that match a set, with or without `--core`.", on_page=True
    ),
)

_METHOD = Column("method", str, "The method.", on_page=True)
_SETTING = "A setting; empty if the method has none such."
_FIRST_SETTINGS = (
    Column("k", int, _SETTING, on_page=True),
    *(Column(name, float, _SETTING) for name in ("alpha", "beta", "z")),
    Column("weighting", str, _SETTING),
    *(Column(name, float, _SETTING) for name in ("lambda1", "lambda2")),
    Column("linkage", str, _SETTING),
    Column("constraint_weight", float, _SETTING),
)
_LATER_SETTINGS = (
    Column("sparsity", float, _SETTING),
    Column("source_weights", str, _SETTING),
    Column("neighbours", float, _SETTING),
)


def _over_repeats(*measures: str) -> list[Column]:
    meaning = "Mean and standard deviation over the repeats, of each measure that was taken."
    names = [f"{measure}_{part}" for measure in measures for part in ("mean", "sd")]
    return [Column(name, float, meaning, is_optional=True, on_page=True) for name in names]


GRID = Declaration(
    "grid.tsv",
    "A row for each setting that `tune` tried.",
    _METHOD,
    *_FIRST_SETTINGS,
    Column("repeats", int, "The seeds that were fitted."),
    *_over_repeats(*INDICES, "stability", "heldout"),
    *_LATER_SETTINGS,
    *_over_repeats("matches"),
)
TUNING_SCORES = Declaration(
    "scores.tsv of tune",
    "Each method's winner on the test pairs, as means over the repeats.",
    _METHOD,
    *_PAIR_COUNTS,
    *(Column(f"{name}_sd", float, "Standard deviations.", on_page=True) for name in INDICES),
    *_FIRST_SETTINGS,
    *_LATER_SETTINGS,
    Column("matches", float, "The cores that match a set, as `evaluate --core` counts them."),
)

_SET = (
    Column("set_id", str, "The gene set's id.", on_page=True),
    Column("set_name", str, "Its name.", on_page=True),
)
_TEST = (
    Column("p_value", float, "By the hypergeometric test."),
    Column("fdr", float, "By Benjamini and Hochberg.", on_page=True),
)
ENRICHMENT = Declaration(
    "enrichment.tsv",
    "A row for each module and gene set that passes `--max-fdr`.",
    _MODULE,
    *_SET,
    Column("overlap", int, "The number of genes in both."),
    *(Column(name, int, "Sizes, as tested.") for name in ("module_size", "set_size", "background")),
    *_TEST,
    Column("genes", str, "The genes in both."),
    _MODULE_NAME,
)
TOP_TERMS = Declaration(
    "top_terms.tsv",
    "Each module's best gene sets.",
    _MODULE,
    Column("genes", str, "Up to six of the genes in both.", on_page=True),
    *_SET,
    *_TEST,
    _MODULE_NAME,
)

HITS = Declaration(
    "hits",
    "A row for each query and module, best first. A pipeline keeps it as `hits.tsv`.",
    Column("query", str, "A list, a set of a GMT, or a column of scores."),
    _MODULE,
    _MODULE_NAME,
    Column("size", int, "Its members and nearest novel genes that could have been hits."),
    Column("hits", int, "Those in the list; or with scores, among the best 5% of all genes."),
    Column("expected", float, "The hits that chance would give."),
    Column("p_value", float, "Of the hits; or with scores, of the scores of all its genes."),
    Column("fdr", float, "Over the modules of one query."),
    Column(
        "fdr_matched",
        float,
        "The same among equally studied genes. Scores always allow for that, so there the two "
        "are equal.",
    ),
    Column(
        "explained_by",
        str,
        "For a row that passes FDR 0.05: the better module that accounts for it. Empty for an "
        "independent finding.",
    ),
    Column("genes", str, "The hits; with scores, the strongest first.", separator=","),
    *(
        Column(name, str, "As in summary.tsv.", separator=separator)
        for name, separator in (("function", ""), ("supported_by", ","), ("caution", "; "))
    ),
)
CANDIDATES = Declaration(
    "candidates",
    "A row for each query and gene. A pipeline keeps it as `novel.tsv` or `candidates.tsv`.",
    Column("query", str, "The set's id; among pairs, the other gene.", on_page=True),
    _GENE_ID,
    _GENE_SYMBOL,
    Column("score", float, "Ranks the genes, somewhat as a z-score does, and is no probability."),
    Column("rank", int, "Counts from 1 for each query.", on_page=True),
    Column("module", str, "The [gene's module](method.md#a-genes-module) for this query."),
    Column(
        "nearest_members",
        str,
        "Up to three members that are most like it.",
        separator=",",
        on_page=True,
    ),
    Column(
        "shared_phenotypes",
        str,
        "What it shares with members: up to five terms of the primary, and three of each other "
        "source, marked as in `mouse: …`. What many members and few other genes have comes first, "
        "and hallmarks before occasional findings.",
        separator="; ",
        on_page=True,
    ),
    Column("query_name", str, "The set's name."),
    _NOVEL,
    _SOURCES,
    Column("binds", str, "The members that it interacts with.", separator=",", on_page=True),
    Column("query_auroc", float, "How well hidden members are found; chance is 0.5.", on_page=True),
    _MODULE_NAME,
    _FIT_ID,
)
CROSS_VALIDATION = Declaration(
    "candidates --cross-validate",
    "A row for the ranking, and one for each plain peer.",
    _METHOD,
    Column("auroc", float, "The mean AUROC of hidden members."),
    Column("recall_at_20", float, "The share of them among the first 20."),
)
PRIORITIZE = Declaration(
    "prioritize",
    "For each profile, its known genes, its novel ones, and those that have no rank.",
    _PROFILE,
    Column("gene_id", str, "A gene that the run lacks has the name that you gave it."),
    _GENE_SYMBOL,
    _NOVEL,
    Column("rank", int, "Counts from 1 in each list."),
    Column(
        "score",
        float,
        "An average gene has about 0. It is no probability, and it grows with the number of terms.",
    ),
    Column(
        "module",
        str,
        "The [gene's module](method.md#a-genes-module), if one fits the profile. Look up its "
        "[support and cautions](../guide/modules.md) before you rely on it.",
    ),
    Column(
        "matched_terms",
        str,
        "The patient's terms that the row's disease has, directly or by a narrower term; with no "
        "disease, those of the gene.",
    ),
    Column(
        "implied_terms",
        str,
        "Those that it lacks, but that another disease of the gene has, or that its modules "
        "predict, or for a novel gene the other sources. A prediction has at least twice the "
        "odds of an average gene, and a chance above 2%.",
    ),
    Column("unmatched_terms", str, "The rest of the patient's terms."),
    _MODULE_NAME,
    Column(
        "broader_terms",
        str,
        "Near misses: what it has just above an implied or unmatched term, if at most a tenth of "
        "the genes have it.",
    ),
    Column(
        "conflicting_terms",
        str,
        "Its terms that the patient is said not to have. They do not lower the score, since few "
        "findings occur in every patient.",
    ),
    Column(
        "disease_id",
        str,
        "The gene's disease that fits best, if the run has diseases; with `--by disease`, the "
        "one that is ranked.",
    ),
    Column("disease_name", str, "Its name."),
    _SOURCES,
    Column("listed_as", str, "The gene's names in `--among`."),
    _UNUSED_TERMS,
    Column("note", str, "Why the row has no rank, or that the profile is vague."),
    Column(
        "confidence",
        float,
        "The chance that this is the cause, if the cause is among the known genes that were "
        "ranked, or their diseases. Columns of `--carry` follow it.",
    ),
)
PLACE = Declaration(
    "place",
    "The nearest modules of each profile.",
    _PROFILE,
    Column("module", str, "A profile with no usable term has one row, with no module."),
    Column("rank", int, "Counts from 1 for each profile."),
    Column("weight", float, "[A similarity](method.md#place) from 0 to 1."),
    Column("label", str, "The module's label."),
    Column("shared_phenotypes", str, "Up to five terms that the profile shares with it."),
    Column("core_genes", str, "Up to eight genes of its core."),
    _UNUSED_TERMS,
    Column("name", str, "The module's name."),
)
DIFF = Declaration(
    "diff",
    "A row for each module of either run, the weightiest change first. A pipeline keeps it as "
    "`diff.tsv`.",
    Column("old_module", str, "Its id before; empty if it is new.", on_page=True),
    Column("new_module", str, "Its id now; empty if it is gone.", on_page=True),
    Column("jaccard", float, "The overlap of its members, before and now.", on_page=True),
    Column(
        "status",
        str,
        "`new`, `gone`, `changed` in its members, core, name, support or cautions, or `kept`.",
        on_page=True,
    ),
    Column("gained", str, "The members that it gained.", separator=",", on_page=True),
    Column("lost", str, "Those that it lost.", separator=",", on_page=True),
    Column("label", str, "Its latest label.", on_page=True),
    Column("core_genes", str, "Its latest core.", separator=",", on_page=True),
    Column("name", str, "Its latest name.", on_page=True),
    _FIT_ID,
    Column("old_name", str, "Its name before.", on_page=True),
    Column("old_core_genes", str, "Its core before.", separator=",", on_page=True),
    Column(
        "supported_by", str, "Its supporting sources, now and before.", separator=",", on_page=True
    ),
    Column(
        "old_supported_by",
        str,
        "Its supporting sources, now and before.",
        separator=",",
        on_page=True,
    ),
    Column("caution", str, "Its cautions, now and before.", separator="; ", on_page=True),
    Column("old_caution", str, "Its cautions, now and before.", separator="; ", on_page=True),
    Column(
        "weight",
        float,
        "How much the change matters. Support that is lost or gained counts most, then the core, "
        "the name, the cautions and the members.",
        on_page=True,
    ),
)


def manual() -> str:
    """The text of docs/reference/tables.md."""
    declarations = [value for value in globals().values() if isinstance(value, Declaration)]
    opening = (
        "# Result tables\n\nEach is a TSV with a header, and a DataFrame in [Python](python.md).\n"
    )
    return "\n".join([opening, *(declaration.as_markdown() for declaration in declarations)])


if __name__ == "__main__":
    print(manual(), end="")
