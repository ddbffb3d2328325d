// The view of one gene: of the fit, or a novel candidate.
import {
  candidateRows,
  diseaseName,
  diseases,
  diseasesOfGene,
  findGene,
  genes,
  isInCore,
  moduleById,
  modulesOfGene,
  pairsOf,
  sources,
  symbolOf,
} from "./data.js";
import { bindsLine, evidenceOf, termsLine } from "./discoveries.js";
import { el, foldedGrid, grid, note } from "./dom.js";
import { hasTerm } from "./heatmap.js";
import { aside, diseaseLink, geneLink, geneNames, moduleColumns } from "./pieces.js";
import { geneAddress, outwardLink } from "./providers.js";
import { plural } from "./text.js";

const TERMS_OF_A_SOURCE = 3;
const UNFOLDED_MODULES = 5;

function heading(id, symbol, facts) {
  return [
    el("h2", { class: "genes" }, symbol || id),
    note(
      outwardLink(geneAddress(id), `Gene ${id}`),
      facts.map((fact) => fact && ` · ${fact}`),
    ),
  ];
}

function diseasesSection(gene) {
  if (diseases.ids.length === 0) {
    return null;
  }
  const columns = [
    {
      title: "Disease",
      cell: (disease) => [
        diseaseLink(disease),
        " ",
        diseases.names[disease] && aside(diseases.ids[disease]),
      ],
    },
    { title: "Its genes", cell: (disease) => diseases.genes[disease].length, kind: "n" },
  ];
  const listed = diseasesOfGene[gene];
  return el(
    "section",
    null,
    el("h3", null, "Diseases"),
    listed.length > 0 ? foldedGrid(columns, listed) : note("None is listed."),
  );
}

// The module's leading terms that the gene has, and the core genes that it binds.
function whyIn(module, gene) {
  const place = module.genes.indexOf(gene);
  const binds = bindsLine(gene, module.genes.slice(0, module.core));
  const lines = sources.map((source, number) => {
    const rows = module.blocks[number].filter(([, marks]) => hasTerm(marks[place]));
    // In a network a gene is its own partner.
    const terms = rows
      .map(([term]) => term)
      .filter((term) => !source.termsAreGenes || source.ids[term] !== genes.ids[gene]);
    return source.termsAreGenes && binds
      ? null
      : termsLine(source, terms.slice(0, TERMS_OF_A_SOURCE));
  });
  if (!binds && lines.every((line) => line === null)) {
    return el("span", { class: "soft" }, "None of the leading terms; lesser ones place it here.");
  }
  return [lines, binds];
}

function modulesSection(gene) {
  const weightIn = (module) => module.weights[module.genes.indexOf(gene)];
  const listed = [...modulesOfGene[gene]].sort((a, b) => weightIn(b) - weightIn(a));
  const roleCell = (module) => [
    isInCore(module, gene) ? el("b", null, "core") : "member",
    el("div", null, aside(`weight ${weightIn(module).toFixed(2)}`)),
  ];
  const columns = [
    ...moduleColumns((module) => module),
    { title: "Role", cell: roleCell, kind: "whole" },
    {
      title: "Why: what it shares with the module",
      cell: (module) => whyIn(module, gene),
      kind: "long",
    },
  ];
  const table =
    listed.length > 0 ? foldedGrid(columns, listed, UNFOLDED_MODULES) : note("It is in no module.");
  return el("section", { id: "modules-of-gene" }, el("h3", null, "Modules"), table);
}

function nearestSection(gene) {
  const pairs = [...pairsOf(genes.nearest[gene])];
  if (pairs.length === 0) {
    return null;
  }
  function sharedDisease(other) {
    const shared = diseasesOfGene[gene].find((disease) => diseasesOfGene[other].includes(disease));
    return shared === undefined ? null : diseaseName(shared);
  }
  const columns = [
    { title: "Gene", cell: ([other]) => geneLink(other), kind: "whole" },
    { title: "Cosine", cell: ([, percent]) => (percent / 100).toFixed(2), kind: "n" },
  ];
  if (diseases.ids.length > 0) {
    columns.push({ title: "A disease of both", cell: ([other]) => sharedDisease(other) });
  }
  return el(
    "section",
    { id: "nearest-genes" },
    el("h3", null, "Nearest genes"),
    note("By all fitted sources, among the members of its strongest modules."),
    grid(columns, pairs),
  );
}

function discoverySection(gene) {
  const discoveryIn = (module) => module.discoveries.find((discovery) => discovery.gene === gene);
  const listed = modulesOfGene[gene].filter(discoveryIn);
  if (listed.length === 0) {
    return null;
  }
  const columns = [
    ...moduleColumns((module) => module),
    {
      title: "Shared with the disease's genes",
      cell: (module) => evidenceOf(module, discoveryIn(module)),
      kind: "long",
    },
  ];
  return [el("h3", null, "Placed with a disease that is not its own"), grid(columns, listed)];
}

function candidateSection(rows) {
  if (rows.length === 0) {
    return null;
  }
  const evidenceCell = (row) => [
    el("div", null, row.shared_phenotypes),
    row.binds && el("div", null, aside("binds:"), " ", geneNames(row.binds.split(","))),
  ];
  const columns = [
    ...moduleColumns((row) => moduleById.get(row.query)),
    { title: "Rank", cell: (row) => `no. ${row.rank}`, kind: "n" },
    {
      title: "Nearest members",
      cell: (row) => geneNames(row.nearest_members.split(",")),
      kind: "optional",
    },
    { title: "Shared with members", cell: evidenceCell, kind: "long" },
  ];
  return [
    el("h3", null, `A candidate for ${plural(rows.length, "module")}`),
    foldedGrid(columns, rows),
  ];
}

// The `title` and the `view` of the gene with this id or symbol, or null if the page knows none.
export function geneView(name) {
  const gene = findGene(name) ?? -1;
  const id = genes.ids[gene] ?? candidateRows(name)[0]?.gene_id ?? "";
  const rows = candidateRows(id).filter((row) => row.gene_id === id);
  if (gene >= 0) {
    const facts = [genes.bands[gene], `in ${plural(modulesOfGene[gene].length, "module")}`];
    const view = el(
      "div",
      null,
      heading(id, symbolOf(gene), facts),
      modulesSection(gene),
      discoverySection(gene),
      candidateSection(rows),
      el("div", { class: "columns" }, diseasesSection(gene), nearestSection(gene)),
    );
    return { title: symbolOf(gene), view };
  }
  if (rows.length > 0) {
    const symbol = rows[0].gene_symbol;
    const facts = [`novel: ${sources[0].name} lacks it, so it is in no module`];
    return {
      title: symbol || id,
      view: el("div", null, heading(id, symbol, facts), candidateSection(rows)),
    };
  }
  return null;
}
