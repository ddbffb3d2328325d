// The sortable table of modules, a page at a time, with near twins folded away.
import { canJudgeSupport, headOf, modules } from "./data.js";
import { button, el, setChildren } from "./dom.js";
import { aside, geneNames, moduleCell, supportOf } from "./pieces.js";
import { digits, plural } from "./text.js";

// About one screen.
const PAGE_ROWS = 15;
const CORE_GENES = 4;

// The next column has their number.
function coreGenes(module) {
  return [geneNames(module.coreSymbols.slice(0, CORE_GENES)), module.core > CORE_GENES && ", …"];
}

function bestEnriched(module) {
  const [best] = module.enriched;
  return best && [best.set_name || best.set_id, " ", aside(`FDR ${digits(best.fdr, 1)}`)];
}

// A column is sorted by its `key`, which is also what it shows unless it has a `cell`.
// With `needs`, it is there only if that is true of some module.
const COLUMNS = [
  { title: "Module", key: (module) => module.name, cell: moduleCell, kind: "module" },
  {
    title: "Support",
    key: (module) => module.supported_by.length,
    cell: supportOf,
    kind: "support",
    needs: () => canJudgeSupport,
  },
  {
    title: "Core genes",
    key: (module) => module.coreSymbols[0] ?? "",
    cell: coreGenes,
    kind: "core optional",
  },
  { title: "Core", key: (module) => module.core, kind: "n optional" },
  { title: "Genes", key: (module) => module.genes.length, kind: "n optional" },
  {
    title: "Related genes",
    key: (module) => module.discoveries.length,
    cell: (module) => module.discoveries.length || null,
    kind: "n optional",
    needs: (module) => module.discoveries.length > 0,
  },
  {
    title: "Stability",
    key: (module) => module.stability,
    cell: (module) => module.stability?.toFixed(2),
    kind: "n optional",
    needs: (module) => module.stability !== null,
  },
  {
    title: "Status",
    key: (module) => module.change?.status ?? "",
    kind: "optional whole",
    needs: (module) => module.change !== null,
  },
  {
    title: "Best enriched term",
    key: (module) => (module.enriched.length > 0 ? -Math.log(module.enriched[0].fdr) : -1),
    cell: bestEnriched,
    kind: "optional",
    needs: (module) => module.enriched.length > 0,
  },
];
const columns = COLUMNS.filter((column) => !column.needs || modules.some(column.needs));
const collator = new Intl.Collator("en", { numeric: true });

function isText(column) {
  return typeof column.key(modules[0]) === "string";
}

function sortedBy(column, isAscending, listed) {
  const compare = isText(column) ? collator.compare : (a, b) => a - b;
  const sign = isAscending ? 1 : -1;
  return [...listed].sort((a, b) => sign * compare(column.key(a), column.key(b)));
}

// Lists of modules: the first of a family with its near twins. A module that two sources support
// is never folded away, so it starts a list too.
function inFamilies(listed) {
  const lists = [];
  const listOfFamily = new Map();
  for (const module of listed) {
    const list = listOfFamily.get(headOf(module));
    if (list && !module.isSupported) {
      list.push(module);
    } else {
      lists.push([module]);
      listOfFamily.set(headOf(module), list ?? lists.at(-1));
    }
  }
  return lists;
}

// `reason` is why a search found the module, if one did.
function rowOf(module, reason) {
  const cells = columns.map(({ cell, key, kind }) =>
    el("td", { class: kind }, (cell ?? key)(module)),
  );
  if (reason) {
    cells[0].append(el("div", { class: "reason" }, reason));
  }
  return el("tr", { "data-module": module.id }, cells);
}

// The first module's row, with a button that unfolds those of its near twins.
function familyRows([first, ...twins], reasons) {
  const firstRow = rowOf(first, reasons?.get(first));
  const twinRows = twins.map((module) => rowOf(module));
  for (const row of twinRows) {
    row.classList.add("variant");
    row.hidden = true;
  }
  function toggle({ currentTarget }) {
    for (const row of twinRows) {
      row.hidden = !row.hidden;
    }
    currentTarget.setAttribute("aria-expanded", !twinRows[0].hidden);
  }
  if (twins.length > 0) {
    const attributes = { class: "toggle whole", "aria-expanded": "false" };
    firstRow.cells[0].append(button(`+ ${plural(twins.length, "near twin")}`, toggle, attributes));
  }
  return [firstRow, ...twinRows];
}

// `show` takes the modules in their order, and a search's reason for each, or null.
export function moduleTable() {
  let listed = [];
  let reasons = null;
  let sortColumn = null;
  let isAscending = true;
  let page = 0;

  const titles = new Map();
  for (const column of columns) {
    const sorter = button(column.title, () => sortBy(column));
    titles.set(column, el("th", { class: column.kind, scope: "col" }, sorter));
  }
  const head = el("thead", null, el("tr", null, [...titles.values()]));
  const body = el("tbody", { id: "module-rows" });
  const previous = button("Previous", () => turnTo(page - 1));
  const next = button("Next", () => turnTo(page + 1));
  const position = el("span", { class: "note", "aria-live": "polite" });
  const pager = el("div", { class: "bar pager" }, previous, next, position);
  const table = el("div", { class: "wide" }, el("table", null, head, body));

  function sortBy(column) {
    isAscending = column === sortColumn ? !isAscending : isText(column);
    titles.get(sortColumn)?.removeAttribute("aria-sort");
    titles.get(column).setAttribute("aria-sort", isAscending ? "ascending" : "descending");
    sortColumn = column;
    turnTo(0);
  }

  function turnTo(wanted) {
    const ordered = sortColumn ? sortedBy(sortColumn, isAscending, listed) : listed;
    const entries = sortColumn || reasons ? ordered.map((module) => [module]) : inFamilies(ordered);
    const lastPage = Math.max(Math.ceil(entries.length / PAGE_ROWS) - 1, 0);
    page = Math.max(0, Math.min(wanted, lastPage));
    const onPage = entries.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
    setChildren(
      body,
      onPage.map((family) => familyRows(family, reasons)),
    );

    // A button that is truly disabled would drop the keyboard's focus.
    previous.setAttribute("aria-disabled", page === 0);
    next.setAttribute("aria-disabled", page === lastPage);
    position.textContent = `Page ${page + 1} of ${lastPage + 1}`;
    pager.hidden = lastPage === 0;
    table.hidden = entries.length === 0;
  }

  // A new search is shown best first, whatever the order was before.
  function show(newListed, newReasons) {
    if (newReasons) {
      titles.get(sortColumn)?.removeAttribute("aria-sort");
      sortColumn = null;
    }
    listed = newListed;
    reasons = newReasons;
    turnTo(0);
  }
  return { view: el("div", { class: "listing" }, table, pager), show };
}
