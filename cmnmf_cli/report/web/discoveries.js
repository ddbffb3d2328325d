// Members that the sources place with a module's disease, although they are not its genes.
import {
  byCredit,
  diseaseGenesOf,
  diseaseName,
  diseasesOfGene,
  interact,
  isInCore,
  modules,
  sources,
  termName,
} from "./data.js";
import { el, foldedGrid, note } from "./dom.js";
import { aside, geneLink, geneLinks, moduleColumns } from "./pieces.js";
import { plural } from "./text.js";

const MOST_DISEASES = 2;
const MOST_PARTNERS = 4;
const UNFOLDED_MODULES = 25;
const MEANING =
  "These members are not listed for the disease, yet are in the core, or two sources each find them close to its genes. They are leads, and no more: some cause a neighbouring disease.";

// A line of evidence, led by its source unless the run has only one.
function evidenceLine(source, content) {
  return el("div", null, sources.length > 1 && [aside(`${source.name}:`), " "], content);
}

export function bindsLine(gene, others) {
  const partners = others.filter((other) => other !== gene && interact(gene, other));
  return (
    partners.length > 0 && el("div", null, aside("binds:"), " ", geneLinks(partners, MOST_PARTNERS))
  );
}

export function termsLine(source, terms) {
  if (terms.length === 0) {
    return null;
  }
  const names = terms.map((term) => termName(source, term));
  const text = source.termsAreGenes ? `partners in common: ${names.join(", ")}` : names.join("; ");
  return evidenceLine(source, text);
}

// What the gene shares with the disease's genes. Shared partners count only if it binds none.
export function evidenceOf(module, { gene, terms }) {
  const binds = bindsLine(gene, diseaseGenesOf(module));
  const lines = sources.map(
    (source, number) => !(source.termsAreGenes && binds) && termsLine(source, terms[number]),
  );
  return [lines, binds];
}

function knownFor(gene) {
  const names = [...new Set(diseasesOfGene[gene].map(diseaseName))];
  const rest = names.length - MOST_DISEASES;
  return [names.slice(0, MOST_DISEASES).join("; "), rest > 0 && [" ", aside(`and ${rest} more`)]];
}

export function discoveriesSection(module) {
  if (module.discoveries.length === 0) {
    return null;
  }
  const geneCell = ({ gene }) => [
    el("b", null, geneLink(gene)),
    isInCore(module, gene) && el("div", null, aside("core")),
  ];
  const columns = [
    { title: "Gene", cell: geneCell, kind: "whole" },
    { title: "Shared with the disease's genes", cell: (row) => evidenceOf(module, row) },
    { title: "Known for", cell: ({ gene }) => knownFor(gene), kind: "optional" },
  ];
  return el(
    "section",
    { id: "discoveries-of-module" },
    el("h3", null, "Possibly related genes"),
    note(MEANING),
    foldedGrid(columns, module.discoveries),
  );
}

export function discoveriesView() {
  const listed = modules.filter((module) => module.discoveries.length > 0).sort(byCredit);
  const genesOf = (module) => module.discoveries.map(({ gene }) => gene);
  const geneCount = new Set(listed.flatMap(genesOf)).size;
  const columns = [
    ...moduleColumns((module) => module),
    { title: "Genes placed with the disease", cell: (module) => geneLinks(genesOf(module)) },
  ];
  return el(
    "div",
    null,
    el("h2", null, `${plural(geneCount, "gene")} placed with a disease that is not theirs`),
    note(MEANING, " A module or a gene shows the evidence."),
    foldedGrid(columns, listed, UNFOLDED_MODULES),
  );
}
