// How many modules the sources support, and what this run cannot tell.
import { canJudgeSupport, diseases, genes, judgingSources, modules } from "./data.js";
import { el, grid, note } from "./dom.js";

function countOf(test) {
  return modules.filter(test).length;
}

function supportCounts() {
  if (!canJudgeSupport) {
    return el(
      "p",
      { class: "warn" },
      "This run has one source, so no module's support can be judged: a source finds alike the genes that it grouped. ",
      "cmnmf combine adds others, such as mouse phenotypes or a network.",
    );
  }
  const supportedBy = (source) => (module) => module.supported_by.includes(source.name);
  const isOnlySupport = (source) => (module) => supportedBy(source)(module) && !module.isSupported;
  const columns = [
    { title: "Source", cell: (source) => source.name },
    {
      title: "Modules that it supports",
      cell: (source) => countOf(supportedBy(source)),
      kind: "n",
    },
    {
      title: "that it alone supports",
      cell: (source) => countOf(isOnlySupport(source)),
      kind: "n",
    },
  ];
  const supported = countOf((module) => module.isSupported);
  const clear = countOf((module) => module.isSupported && module.caution.length === 0);
  return [
    el(
      "p",
      null,
      el(
        "b",
        null,
        `${supported} of ${modules.length} modules are supported by two or more sources`,
      ),
      `, and ${clear} of those have no caution.`,
    ),
    note(
      "A source supports a module if the core is more alike in it than equally studied genes are. ",
      "One source is circular, since it may have formed the module; two are evidence. ",
      "On HPO, mouse and BioGRID, under 5% of modules get two when the last two are shuffled before the fit. ",
      "Sources that copy each other agree without that being evidence.",
    ),
    el("div", { class: "narrow" }, grid(columns, judgingSources)),
  ];
}

function cautionCounts() {
  // Cautions of a locus differ in their numbers and their band.
  const kindOf = (caution) =>
    caution.includes("at one locus") ? "the core lies at one locus" : caution;
  const kinds = modules.flatMap((module) => module.caution.map(kindOf));
  const columns = [
    { title: "Caution", cell: (kind) => kind },
    { title: "Modules", cell: (kind) => kinds.filter((other) => other === kind).length, kind: "n" },
  ];
  return (
    kinds.length > 0 && el("div", { class: "narrow" }, grid(columns, [...new Set(kinds)].sort()))
  );
}

function blindSpots() {
  const hasDiseases = diseases.ids.length > 0;
  const spots = [
    !hasDiseases && "Whether a core is one disease's list of genes: the run has no disease ids.",
    hasDiseases &&
      !diseases.names.some(Boolean) &&
      "The names of the diseases: build-matrices --diseases gives them.",
    !genes.bands.some(Boolean) &&
      "Whether a core lies at one locus: --gene-info gives the genes' bands.",
    modules.every((module) => module.stability === null) &&
      "Whether a module is stable: factorize --restarts measures that.",
  ].filter(Boolean);
  const items = spots.map((spot) => el("li", null, spot));
  return spots.length > 0 && [el("h3", null, "What this run cannot tell"), el("ul", null, items)];
}

export function supportSection() {
  return [
    el("h2", null, "Which modules to believe"),
    supportCounts(),
    cautionCounts(),
    blindSpots(),
  ];
}
