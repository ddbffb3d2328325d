// Shows the view that the address's fragment names.
import { changesView } from "./changes.js";
import { data, moduleById, modules, records, sources, tables } from "./data.js";
import { discoveriesView } from "./discoveries.js";
import { el, setChildren } from "./dom.js";
import { geneView } from "./gene.js";
import { listView } from "./list.js";
import { moduleView } from "./module.js";
import { overview } from "./overview.js";
import { GENE_HASH, MODULE_HASH } from "./pieces.js";
import { trustView } from "./trust.js";

// A tab keeps its `element` and how far it was `scrolled` while the reader is away.
const tabs = [
  { hash: "#modules", title: "Modules", make: overview },
  { hash: "#list", title: "My gene list", make: listView },
  { hash: "#trust", title: "Can I trust it?", make: trustView },
];
if (modules.some((module) => module.discoveries.length > 0)) {
  tabs.splice(1, 0, { hash: "#discoveries", title: "Related genes", make: discoveriesView });
}
if (tables.diff.length > 0) {
  tabs.push({ hash: "#changes", title: "What changed?", make: changesView });
}

const main = document.querySelector("main");
const nav = document.querySelector("nav");
const release = records.factorize.ontology_release;
let currentTab = null;

function showTab(tab, warning) {
  tab.element ??= tab.make();
  tab.element.followAddress?.();
  setChildren(main, warning && el("p", { class: "warn" }, warning), tab.element);
  document.title = `Gene modules: ${release || data.state.result || tab.title}`;
  currentTab = tab;
}

function showDetail(title, view) {
  setChildren(main, view);
  document.title = title;
  currentTab = null;
}

// The id that follows the prefix in the address. A damaged one names nothing.
function idAfter(prefix) {
  try {
    return decodeURIComponent(location.hash.slice(prefix.length));
  } catch {
    return "";
  }
}

function showModule(id) {
  const module = moduleById.get(id);
  if (module) {
    showDetail(`${module.id}: ${module.name}`, moduleView(module));
  } else {
    showTab(tabs[0], "This result has no module of that name.");
  }
}

function showGene(id) {
  const found = geneView(id);
  if (found) {
    showDetail(found.title, found.view);
  } else {
    showTab(tabs[0], "This result has no gene of that name.");
  }
}

function route() {
  if (currentTab) {
    currentTab.scrolled = scrollY;
  }
  const { hash } = location;
  if (hash.startsWith(MODULE_HASH)) {
    showModule(idAfter(MODULE_HASH));
  } else if (hash.startsWith(GENE_HASH)) {
    showGene(idAfter(GENE_HASH));
  } else {
    showTab(tabs.find((tab) => tab.hash === hash.split("?")[0]) ?? tabs[0]);
  }
  for (const link of nav.children) {
    link.ariaCurrent = link.hash === currentTab?.hash ? "page" : null;
  }
  scrollTo(0, currentTab?.scrolled ?? 0);
}

function about() {
  const parts = [
    sources.length > 1 && sources.map((source) => source.name).join(" + "),
    release,
    data.state.result && `result ${data.state.result}`,
    `cmnmf ${records.factorize.version}`,
  ];
  return parts.filter(Boolean).join(" · ");
}

history.scrollRestoration = "manual";
setChildren(
  nav,
  tabs.map(({ hash, title }) => el("a", { href: hash }, title)),
);
document.getElementById("about").textContent = about();
addEventListener("hashchange", () => {
  route();
  main.focus({ preventScroll: true });
});
route();
