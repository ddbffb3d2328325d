"""Gene sets or GO annotations: those that enrich-export tests, and that name modules."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.errors import UsageError
from cmnmf_cli.formats.providers.go import (
    ASPECTS,
    Evidence,
    read_go,
    read_go_sets,
    refuse_bare_annotations,
)
from cmnmf_cli.formats.providers.sets import name_sets
from cmnmf_cli.formats.text.table import Table
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.options import (
    TESTING,
    About,
    AnnotationOptions,
    File,
    ReferenceOptions,
    SetNames,
    listed,
    split_list,
)


@dataclass(frozen=True, kw_only=True)
class SetOptions(ReferenceOptions, AnnotationOptions):
    """The options that say which gene sets to read, and how."""

    gene_sets: Annotated[
        File | None, About("GO annotations (with --ontology) or gene sets to test.", TESTING)
    ] = None
    ontology: Annotated[File | None, About("The annotations' ontology, as OBO.", TESTING)] = None
    set_names: SetNames = None
    aspect: Annotated[str | None, listed("GO aspects: BP, MF, CC.", TESTING)] = None
    evidence: Annotated[str | None, listed("Only these GO codes.", TESTING)] = None
    exclude_evidence: Annotated[str | None, listed("GO codes to drop, such as IEA.", TESTING)] = (
        None
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.aspect or self.evidence or self.exclude_evidence) and not self.ontology:
            raise UsageError("the aspect and evidence filters need --ontology")
        if any(name not in ASPECTS for name in _codes(self.aspect, "aspect")):
            raise UsageError(f"aspect must be a list of BP, MF and CC, but is {self.aspect}")


def _codes(text: str | None, option: str) -> list[str]:
    return split_list(text.upper(), str, option) if text else []


def read_gene_sets(
    options: SetOptions, inputs: Inputs, index: GeneIndex, ontology_option: str = "--ontology"
) -> tuple[Reference, dict[str, Any]]:
    """The sets on our genes, and what to record of them."""
    assert options.gene_sets
    source, facts = inputs.open(options.gene_sets), dict[str, Any]()
    if options.ontology is None:
        refuse_bare_annotations(source, ontology_option)
        if len(Table(source, "gene sets").filled_columns()) == 1:
            raise source.error(
                "is a single column, and no gene sets; for a hit list, use cmnmf hits"
            )
        reference = inputs.reference(source, index)
    else:
        ontology = read_go(inputs.open(options.ontology))
        only = _codes(options.evidence, "evidence")
        without = _codes(options.exclude_evidence, "exclude-evidence")
        evidence, aspects = Evidence(tuple(only), tuple(without)), _codes(options.aspect, "aspect")
        matched = read_go_sets(source, ontology, index, inputs.hints, aspects, evidence)
        facts = {"ontology_release": ontology.release, "dropped": matched.dropped}
        reference = inputs.announce(source, matched, index).reference
    if reference.sets is None:
        raise source.wrong_kind("interactions", "gene sets or GO annotations")
    if options.set_names:
        reference = replace(
            reference, sets=name_sets(reference.sets, inputs.open(options.set_names))
        )
    return reference, facts
