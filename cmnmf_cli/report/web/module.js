// The view of one module.
import { differences } from "./changes.js";
import {
  canJudgeSupport,
  data,
  diseaseGenesOf,
  diseases,
  headOf,
  judgingSources,
  modules,
  sources,
  symbolOf,
  tables,
} from "./data.js";
import { discoveriesSection } from "./discoveries.js";
import { button, el, foldedGrid, grid, note } from "./dom.js";
import { heatMap, heatTable } from "./heatmap.js";
import { interactions } from "./network.js";
import {
  aside,
  cautionsOf,
  diseaseLink,
  geneLinks,
  geneNames,
  labelOf,
  linkToGene,
  moduleCell,
  supportOf,
} from "./pieces.js";
import { addressOf, outwardLink } from "./providers.js";
import { copy, pictureButtons, saveTable } from "./saving.js";
import { systemMark, systemOf } from "./systems.js";
import { digits, plural } from "./text.js";

// Below this, `cmnmf candidates` warns of a ranking too.
const WEAK_AUROC = 0.65;

function supportInWords(module) {
  if (!canJudgeSupport) {
    return "Cannot be judged: the run has one source, and that formed the module.";
  }
  if (!module.canBeJudged) {
    return `Cannot be judged: that takes a core of ${data.fewestJudgedGenes} genes.`;
  }
  const names = judgingSources.map((source) => source.name);
  const silent = names.filter((name) => !module.supported_by.includes(name));
  let meaning = "No source shows the core to be more alike than equally studied genes.";
  if (module.isSupported) {
    meaning = "In each, the core is more alike than equally studied genes.";
  } else if (module.supported_by.length > 0) {
    meaning = `One source is circular, as it may have formed the module. There is none from ${silent.join(" or ")}.`;
  }
  return [supportOf(module), " ", el("span", { class: "soft" }, `— ${meaning}`)];
}

function diseaseInWords(module) {
  const id = diseases.names[module.disease] && aside(module.disease_id);
  return [
    diseaseLink(module.disease),
    " ",
    id,
    ` holds ${diseaseGenesOf(module).length} of the ${module.core} core genes`,
  ];
}

function functionInWords(module) {
  const count = Math.round(module.function_share * module.core);
  return [
    outwardLink(addressOf(module.function_id), module.function),
    " ",
    module.function_id !== module.function && aside(module.function_id),
    ` holds ${count} of the ${module.core} core genes`,
  ];
}

function verdict(module) {
  const entry = (title, content) => [el("dt", null, title), el("dd", null, content)];
  return el(
    "dl",
    { class: "verdict" },
    entry("Core", el("span", { class: "cores" }, geneLinks(module.genes.slice(0, module.core)))),
    module.disease >= 0 && entry("Disease", diseaseInWords(module)),
    module.function !== "" && entry("Function", functionInWords(module)),
    entry("Support", supportInWords(module)),
    module.caution.length > 0 && entry("Caution", cautionsOf(module)),
    entry("Members have", labelOf(module)),
  );
}

function facts(module) {
  const system = systemOf(module);
  const parts = [
    module.id,
    system.name,
    `${module.core} of ${plural(module.genes.length, "gene")} in the core`,
  ];
  if (module.stability !== null) {
    parts.push(`stability ${module.stability.toFixed(2)} (mean Jaccard index over restarts)`);
  }
  if (module.change) {
    parts.push(`${module.change.status} since the last result`);
  }
  return note(systemMark(system), parts.join(" · "));
}

function actions(module) {
  const symbols = module.genes.map(symbolOf);
  const status = el("span", { class: "note", role: "status" });
  async function copyGenes(copied) {
    await copy(copied.join("\n"));
    status.textContent = `Copied ${plural(copied.length, "gene")}`;
  }
  const geneRows = symbols.map((symbol) => [symbol]);
  return el(
    "div",
    { class: "bar" },
    button("Copy core", () => copyGenes(module.coreSymbols)),
    button("Copy genes", () => copyGenes(symbols)),
    button("Save genes", () => saveTable(`${module.id}.txt`, geneRows)),
    button("Save table", () => saveTable(`${module.id}.tsv`, heatTable(module))),
    pictureButtons(module.id, () => heatMap(module, true)),
    status,
  );
}

function aurocNote(auroc) {
  const isWeak = auroc < WEAK_AUROC;
  return el(
    "span",
    { class: isWeak && "warn" },
    `The same evidence finds hidden members again with an AUROC of ${auroc.toFixed(2)} (chance 0.5)`,
    isWeak
      ? ", too little to trust this list."
      : "; that flatters it, as it also helped to form the module.",
  );
}

function novelCandidates(module) {
  if (module.novel.length === 0) {
    return null;
  }
  const auroc = module.novel[0].query_auroc;
  const columns = [
    {
      title: "Gene",
      cell: (row) => el("b", null, linkToGene(row.gene_id, row.gene_symbol)),
      kind: "whole",
    },
    {
      title: "Nearest members",
      cell: (row) => geneNames(row.nearest_members.split(",")),
      kind: "optional",
    },
    { title: "Phenotypes shared with members", cell: (row) => row.shared_phenotypes },
    { title: "Binds", cell: (row) => geneNames(row.binds.split(",")) },
  ];
  return el(
    "section",
    null,
    el("h3", null, "Novel candidates"),
    note(`Genes that ${sources[0].name} lacks, best first. `, auroc && aurocNote(Number(auroc))),
    foldedGrid(columns, module.novel),
  );
}

function enrichedTerms(module) {
  if (tables.enriched.length === 0) {
    return null;
  }
  const idOf = (row) =>
    el("small", { class: "whole" }, outwardLink(addressOf(row.set_id), row.set_id));
  const columns = [
    { title: "Term", cell: (row) => [row.set_name, " ", idOf(row)] },
    { title: "Some of its genes", cell: (row) => geneNames(row.genes.split(","), Infinity) },
    { title: "FDR", cell: (row) => digits(row.fdr, 1), kind: "n" },
  ];
  return [
    el("h3", null, "Enriched terms"),
    module.enriched.length > 0
      ? grid(columns, module.enriched)
      : note("None passes the FDR limit."),
  ];
}

function relatedModules(module) {
  const head = headOf(module);
  const family = [head, ...head.variants].filter((other) => other !== module);
  const nearest = module.related.map((number) => modules[number]);
  const others = [...new Set([...nearest, ...family])];
  if (others.length === 0) {
    return null;
  }
  const members = new Set(module.genes);
  const familyNote = (other) =>
    family.includes(other) && el("div", { class: "share" }, "a near twin");
  const columns = [
    { title: "Module", cell: (other) => [moduleCell(other), familyNote(other)] },
    {
      title: "Shared genes",
      cell: (other) => other.genes.filter((gene) => members.has(gene)).length,
      kind: "n",
    },
  ];
  return [el("h3", null, "Related modules"), grid(columns, others)];
}

function otherMembers(module) {
  const others = module.genes.slice(module.core);
  if (others.length === 0) {
    return null;
  }
  return [el("h3", null, "Other members"), el("p", null, geneLinks(others))];
}

function changedGenes({ change }) {
  if (change?.status !== "changed") {
    return null;
  }
  const line = (title, cell) =>
    el("p", null, el("b", null, title), cell.replaceAll(",", ", ") || "none");
  return [
    el("h3", null, "Since the last result"),
    differences(change),
    line("Genes gained: ", change.gained),
    line("Genes lost: ", change.lost),
  ];
}

export function moduleView(module) {
  const drawing = heatMap(module);
  const setsAndModules = el("section", null, enrichedTerms(module), relatedModules(module));
  return el(
    "div",
    null,
    el("h2", null, module.name),
    facts(module),
    verdict(module),
    el("div", { class: "wide", tabindex: 0, role: "group", "aria-label": "Heat map" }, drawing),
    actions(module),
    discoveriesSection(module),
    novelCandidates(module),
    el("div", { class: "columns" }, interactions(module), setsAndModules),
    otherMembers(module),
    changedGenes(module),
  );
}
