// The first view: search, a filter, the map and the table.
import {
  byCredit,
  canJudgeSupport,
  candidateRows,
  findGene,
  genes,
  modules,
  tables,
} from "./data.js";
import { el, setChildren } from "./dom.js";
import { drawMap } from "./map.js";
import { geneLink, linkToGene } from "./pieces.js";
import { search } from "./search.js";
import { systemOf } from "./systems.js";
import { moduleTable } from "./table.js";
import { clip, digits, thousands } from "./text.js";

const hasCaution = (module) => module.caution.length > 0;
const FILTERS = [
  { title: "All modules", keeps: () => true },
  { title: "Supported by two sources", keeps: (module) => module.isSupported },
  {
    title: "Supported, with no caution",
    keeps: (module) => module.isSupported && !hasCaution(module),
  },
  { title: "With no caution", keeps: (module) => !hasCaution(module) },
  { title: "With a caution", keeps: hasCaution },
  { title: "Of one disease", keeps: (module) => module.disease_id !== "" },
];
const filters = FILTERS.filter(({ keeps }) => modules.some(keeps));

function figure(value, words) {
  return el("span", null, el("b", null, value), words);
}

function figures() {
  const supported = modules.filter((module) => module.isSupported).length;
  const support = canJudgeSupport
    ? figure(supported, "supported by two sources")
    : el("span", null, "one source: support cannot be judged");
  const [score] = tables.scores;
  const lift =
    score && figure(`${digits(score.lift, 2)}×`, `chance on ${clip(score.reference, 20)}`);
  return el(
    "div",
    { class: "figures" },
    figure(thousands(modules.length), `modules of ${thousands(genes.ids.length)} genes`),
    el("a", { href: "#trust" }, support),
    lift && el("a", { href: "#trust" }, lift),
  );
}

// A link to the view of the gene that the text names, or null.
function linkToNamedGene(text) {
  const gene = findGene(text);
  if (gene !== undefined) {
    return geneLink(gene);
  }
  const [row] = candidateRows(text);
  return row ? linkToGene(row.gene_id, row.gene_symbol) : null;
}

export function overview() {
  const bestFirst = [...modules].sort(byCredit);
  let chosenSystem = null;

  const table = moduleTable();
  const map = drawMap((system) => {
    chosenSystem = system;
    update();
  });
  const searchBox = el("input", {
    type: "search",
    id: "search",
    placeholder: "Search a gene, disease or phenotype",
    "aria-label": "Search the modules",
    value: new URLSearchParams(location.search).get("q"),
    oninput: update,
    onkeydown: openFirstOnEnter,
  });
  const options = filters.map(({ title, keeps }) =>
    el("option", null, `${title} (${modules.filter(keeps).length})`),
  );
  const filterBox = el(
    "select",
    { id: "filter", "aria-label": "Show only", onchange: update },
    options,
  );
  const answer = el("p", { class: "answer", "aria-live": "polite" });
  const results = el("div", { class: "results" }, map.view);
  const bar = el("div", { class: "bar" }, searchBox, filterBox);

  function openFirstOnEnter(event) {
    if (event.key === "Enter") {
      const link = answer.querySelector("a") ?? table.view.querySelector("tbody a");
      link?.click();
    }
  }

  function update() {
    const query = searchBox.value.trim();
    const reasons = query ? search(query) : null;
    const found = reasons ? [...reasons.keys()] : bestFirst;
    const listed = found
      .filter(filters[filterBox.selectedIndex].keeps)
      .filter((module) => !chosenSystem || systemOf(module) === chosenSystem);
    table.show(listed, reasons);
    map.highlight(new Set(listed));

    const link = linkToNamedGene(query);
    const isNarrowed = reasons !== null || listed.length < modules.length;
    setChildren(
      answer,
      link && ["Open the gene ", el("b", null, link), ". "],
      isNarrowed && `${listed.length} of ${modules.length} modules match.`,
    );
    // The answer to a search comes before the map.
    results.insertBefore(table.view, reasons ? map.view : null);
  }
  update();
  bar.append(figures());
  return el("div", null, bar, answer, results);
}
