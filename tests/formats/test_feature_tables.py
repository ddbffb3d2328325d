"""Tables of numbers in the shapes that providers and people give them."""

import numpy as np
import pytest
from helpers import DATA, needs_data, write

from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.features import read_features
from cmnmf_cli.formats.text.source import Source

NO_GENES = GeneIndex(Labels((), ()))
RIGHT = {"A": [1.5, 20], "B": [3, None], "C": [0, 7]}
LONG = [("A", "liver", 1.5), ("A", "testis", 20), ("B", "liver", 3), ("C", "testis", 7)]
LONG.append(("C", "liver", 0))
TABLES = {
    "plain": "gene\tliver\ttestis\nA\t1.5\t20\nB\t3\tNA\nC\t0\t7\n",
    "unnamed genes": ",liver,testis\nA,1.5,20\nB,3,\nC,0,7\n",
    "row names from R": '"liver" "testis"\n"A" 1.5 20\n"B" 3 NA\n"C" 0 7\n',
    "decimal commas": "Symbol;liver;testis\nA;1,5;20\nB;3;#N/A\nC;0;7\n",
    "row numbers": "\tgene\tliver\ttestis\n0\tA\t1.5\t20\n1\tB\t3\tnan\n2\tC\t0\t7\n",
    "coordinates": "chr\tstart\tend\tgene\tliver\ttestis\tgene_length\tnote\n"
    "1\t5\t9\tA\t1.5\t20\t4\tx\n2\t7\t99\tB\t3\t.\t92\ty\n2\t1\t3\tC\t0\t7\t2\tz\n",
    "GCT 1.2": "#1.2\n4\t2\nName\tDescription\tliver\ttestis\nA\ta\t1.5\t20\nB\tb\t3\t\n"
    "C\tc\t0\t7\nC_PAR_Y\tc\t0\t0\n",
    "GCT 1.3": "#1.3\n3\t2\t1\t1\nid\tsymbol\tliver\ttestis\nsamples\tna\t40\t50\n"
    "A\ta\t1.5\t20\nB\tb\t3\tNA\nC\tc\t0\t7\n",
    "atlas, long": "Gene\tGene name\tTissue\tTPM\tpTPM\tnTPM\n"
    + "".join(f"{gene}\t{gene}1\t{tissue}\t9\t8\t{value}\n" for gene, tissue, value in LONG),
    "atlas, wide": "Gene\tChromosome\tAntibodies\tTissue RNA - liver [nTPM]\t"
    "Tissue RNA - testis [nTPM]\nA\t1\t2\t1.5\t20\nB\t2\t1\t3\t\nC\tX\t4\t0\t7\n",
    "long": "gene,organ,mean\n" + "".join("{},{},{}\n".format(*row) for row in LONG),
    "repeated rows": "gene\tliver\ttestis\nA\t1\t20\nA\t2\tNA\nB\t3\tNA\nC\t0\t7\n",
}


def read(text, columns=None):
    return read_features(Source(write("table.txt", text)), NO_GENES, Hints(feature_columns=columns))


def by_gene(features):
    rows = zip(features.genes.ids, features.values.tolist(), strict=True)
    found = {gene: [None if np.isnan(value) else value for value in row] for gene, row in rows}
    return {gene: row for gene, row in found.items() if set(row) != {None}}


@pytest.mark.parametrize("name", TABLES)
def test_each_shape_gives_the_same_numbers(name):
    features = read(TABLES[name])
    assert (features.columns, by_gene(features)) == (("liver", "testis"), RIGHT)


@pytest.mark.parametrize("header", ["", ",0,1\n", "gene,0,1\n"])
def test_an_embedding_loses_no_gene_to_a_header_and_gains_none(header):
    assert by_gene(read(header + "A,1.5,20\nB,3,\nC,0,7\n")) == RIGHT


def test_a_table_that_is_sorted_by_its_features_is_long_too():
    lines = [
        f"G{gene},{organ},{gene * len(organ)}\n" for organ in ("eye", "skin") for gene in range(400)
    ]
    features = read("gene,organ,level\n" + "".join(lines))
    assert (features.columns, by_gene(features)["G7"]) == (("eye", "skin"), [21, 28])


def test_constraint_is_the_scores_of_the_canonical_transcript():
    features = read(
        "gene\ttranscript\tcanonical\tlof.obs\tlof.pLI\tmis.z_score\tcds_length\n"
        "A\tT1\tfalse\t3\t0.1\t0\t900\nA\tT2\ttrue\t4\t0.9\tNA\t950\nB\tT3\tfalse\t1\t0.2\t2\t30\n"
        "C\tT4\ttrue\t1\t0.3\t-1\t60\n"
    )
    assert features.columns == ("lof.pLI", "mis.z_score")
    assert by_gene(features) == {"A": [0.9, None], "B": [0.2, 2], "C": [0.3, -1]}


def test_a_long_table_with_two_kinds_of_number_is_asked_about():
    text = "gene,cluster,mean,share\n" + "".join("{},{},{},0.5\n".format(*row) for row in LONG)
    with pytest.raises(InputError, match="--feature-columns"):
        read(text)
    assert by_gene(read(text, "mean")) == RIGHT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("gene\tliver\nA\t1\nB\t2\nC\thigh\nD\t4\n", "line 4: 'high' under liver is no number"),
        ("gene\tliver\nA\thigh\nB\tlow\n", "no column of numbers"),
        ("gene\tliver\nA\t1\nB\t1\n", "no column in which genes differ"),
        ("0.5\t1.5\n0.7\t2.5\n", "which column holds the genes"),
        ("gene," + "c," * 2000 + "c\nA" + ",1" * 2001 + "\n", "the limit is 2,000"),
    ],
    ids=["word", "words", "flat", "no genes", "wide"],
)
def test_what_cannot_be_used_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@needs_data
@pytest.mark.parametrize(
    ("file", "shape", "gene", "column", "value"),
    [
        (
            "expression/gtex_v7_median_tpm.tsv.gz",
            (56_202, 53),
            "ENSG00000227232.4",
            "Bladder",
            14.24,
        ),
        ("expression/hpa_rna_tissue_v18.tsv.gz", (19_613, 37), "ENSG00000000003", "breast", 53.4),
        ("constraint/gnomad_v2.1_constraint.txt.gz", (19_678, 8), "A1CF", "oe_lof_upper", 0.881),
        ("constraint/exac_r03_march16_pli.txt.gz", (18_225, 5), "AGRN", "pLI", 0.17335234048116),
    ],
)
def test_the_providers_files(file, shape, gene, column, value):
    features = read_features(Source(DATA / file), NO_GENES, Hints())
    assert features.values.shape == shape
    assert features.values[features.genes.ids.index(gene), features.columns.index(column)] == value
