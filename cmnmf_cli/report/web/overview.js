// The first view: search, a filter, the map and the table.
import {
  byCredit,
  canJudgeSupport,
  candidateRows,
  findGene,
  genes,
  modules,
  sources,
  tables,
} from "./data.js";
import { button, el, setChildren } from "./dom.js";
import { drawMap } from "./map.js";
import { geneLink, linkToGene, moduleHash } from "./pieces.js";
import { search } from "./search.js";
import { systemOf, systems } from "./systems.js";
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
  let best = null;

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
      const gene = answer.querySelector("a");
      location.hash = gene?.hash ?? (best ? moduleHash(best) : location.hash);
    }
  }

  function clearFilters() {
    filterBox.selectedIndex = 0;
    chosenSystem = null;
    update();
  }

  // So that a link, a reload and Back all lead to this search and these filters.
  function keepInAddress(query) {
    const state = {
      q: query,
      show: filterBox.selectedIndex > 0 && filters[filterBox.selectedIndex].title,
      system: chosenSystem?.name,
    };
    const text = String(new URLSearchParams(Object.entries(state).filter(([, value]) => value)));
    if (text || location.hash.includes("?")) {
      history.replaceState(null, "", text ? `#modules?${text}` : "#modules");
    }
  }

  function update() {
    const query = searchBox.value.trim();
    const { reasons, isCapped } = query ? search(query) : { reasons: null };
    const found = reasons ? [...reasons.keys()] : bestFirst;
    const listed = found
      .filter(filters[filterBox.selectedIndex].keeps)
      .filter((module) => !chosenSystem || systemOf(module) === chosenSystem);
    [best] = listed;
    table.show(listed, reasons);
    map.highlight(new Set(listed), chosenSystem);
    keepInAddress(query);

    const link = linkToNamedGene(query);
    const isNarrowed = reasons !== null || listed.length < modules.length;
    const hidden = reasons ? found.length - listed.length : 0;
    setChildren(
      answer,
      link && ["Open the gene ", el("b", null, link), ". "],
      isNarrowed && `${listed.length} of ${modules.length} modules match.`,
      isCapped &&
        ` Others have such a term too: each term lists only its ${sources[0].modulesOfATerm} richest modules.`,
      hidden > 0 && [` The filter hides ${hidden} more. `, button("Show them", clearFilters)],
    );
    // The answer to a search comes before the map.
    results.insertBefore(table.view, reasons ? map.view : null);
  }

  function followAddress() {
    const state = new URLSearchParams(location.hash.split("?")[1] ?? location.search);
    const filter = Math.max(
      filters.findIndex(({ title }) => title === state.get("show")),
      0,
    );
    const system = systems.find(({ name }) => name === state.get("system")) ?? null;
    const query = state.get("q") ?? "";
    const isShown =
      query === searchBox.value.trim() &&
      filter === filterBox.selectedIndex &&
      system === chosenSystem;
    if (!isShown || best === null) {
      searchBox.value = query;
      filterBox.selectedIndex = filter;
      chosenSystem = system;
      update();
    }
  }
  bar.append(figures());
  return Object.assign(el("div", null, bar, answer, results), { followAddress });
}
