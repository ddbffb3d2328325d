// The modules that a pasted list of genes falls in.
import { genes, isInCore } from "./data.js";
import { between, button, el, grid, note, setChildren } from "./dom.js";
import { allIds, allSymbols, testModules } from "./hits.js";
import { aside, geneLink, moduleColumns } from "./pieces.js";
import { saveTable } from "./saving.js";
import { digits, firstFew, plural, thousands } from "./text.js";

const MOST_ROWS = 40;
const MOST_MISSING = 30;
const nameOf = (gene) => allSymbols[gene] || allIds[gene];

// Ids come last, so that an id wins over a symbol that is spelt the same.
function geneFinder() {
  const names = [allSymbols, allIds].flatMap((list) => list.map((name, gene) => [name, gene]));
  const exactly = new Map(names);
  const loosely = new Map(names.map(([name, gene]) => [name.toLowerCase(), gene]));
  return (name) => exactly.get(name) ?? loosely.get(name.toLowerCase());
}

function hitsCell({ module, hits }) {
  const links = hits.map((gene) => {
    if (gene >= genes.ids.length) {
      return el("span", { class: "genes soft" }, nameOf(gene));
    }
    return isInCore(module, gene) ? el("b", null, geneLink(gene)) : geneLink(gene);
  });
  return between(links, ", ");
}

function save(tests) {
  const header = "module module_name size hits expected p_value fdr fdr_matched explained_by genes";
  const rows = tests.map((test) => [
    ...[test.module.id, test.module.name, test.members.length, test.hits.length],
    ...[test.expected, test.p, test.fdr, test.fdrMatched],
    test.explainedBy?.id ?? "",
    test.hits.map(nameOf).join(","),
  ]);
  saveTable("hits.tsv", [header.split(" "), ...rows]);
}

function testsTable(tests) {
  const findings = tests.filter((test) => test.isFinding);
  const fdrCell = (test) => [
    digits(test.fdr, 2),
    test.explainedBy && el("div", null, aside(`echo of ${test.explainedBy.id}`)),
  ];
  const columns = [
    ...moduleColumns((test) => test.module),
    { title: "Your genes (core in bold, novel in grey)", cell: hitsCell },
    { title: "Found", cell: (test) => test.hits.length, kind: "n" },
    { title: "By chance", cell: (test) => digits(test.expected, 2), kind: "n optional" },
    { title: "FDR", cell: fdrCell, kind: "n" },
    { title: "Matched FDR", cell: (test) => digits(test.fdrMatched, 2), kind: "n optional" },
  ];
  return [
    el(
      "h3",
      null,
      findings.length > 0
        ? plural(findings.length, "independent finding")
        : "No module explains this list",
    ),
    findings.some((test) => test.isDoubtful) &&
      el(
        "p",
        { class: "warn" },
        "Where the matched FDR is high, your genes may only be well studied.",
      ),
    grid(columns, tests.filter((test) => test.hits.length > 0).slice(0, MOST_ROWS)),
    el(
      "div",
      { class: "bar" },
      button("Save results", () => save(tests)),
    ),
    note(
      `As cmnmf hits gives them: hypergeometric tests among the run's ${thousands(allIds.length)} genes, `,
      "where each module also reaches its nearest novel genes. The matched FDR compares with equally ",
      "studied genes. A list that was chosen by phenotype is no independent test.",
    ),
  ];
}

export function listView() {
  const field = el("textarea", { id: "gene-list", rows: 5, spellcheck: "false", oninput: update });
  const summary = el("p", { "aria-live": "polite" });
  const results = el("div", { id: "list-results" });
  const find = geneFinder();

  function update() {
    const names = [...new Set(field.value.split(/[\s,;"]+/).filter(Boolean))];
    const listed = new Set(names.map(find).filter((gene) => gene !== undefined));
    const unknown = names.filter((name) => find(name) === undefined);
    const isOutsize = 2 * listed.size > allIds.length;
    const tests = listed.size > 0 && !isOutsize ? testModules(listed) : [];
    const inModules = new Set(tests.flatMap((test) => test.hits));
    const outside = isOutsize ? [] : [...listed].filter((gene) => !inModules.has(gene));
    setChildren(
      summary,
      names.length > 0 && `${plural(listed.size, "gene")} of the run.`,
      isOutsize && " That is most of its genes, and so no list of hits.",
      outside.length > 0 && ` In no module: ${firstFew(outside.map(nameOf), MOST_MISSING)}.`,
      unknown.length > 0 &&
        ` Unknown to the run, and perhaps mistyped: ${firstFew(unknown, MOST_MISSING)}.`,
    );
    setChildren(results, tests.length > 0 && testsTable(tests));
  }

  const help = "Paste symbols or ids, between spaces, commas or lines. Nothing leaves this page.";
  return el(
    "div",
    null,
    el("h2", null, "Where does my gene list fall?"),
    el("label", { for: "gene-list", class: "note" }, help),
    field,
    summary,
    results,
  );
}
