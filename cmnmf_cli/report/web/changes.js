// What became of the modules of the last result.
import { data, moduleById, records, tables } from "./data.js";
import { between, el, grid, note } from "./dom.js";
import { aside, geneNames, moduleColumns } from "./pieces.js";
import { digits } from "./text.js";

const STATUSES = ["kept", "changed", "new", "gone"];
const MOST_CHANGED = 25;
const MOST_GENES = 8;

function rowsWith(status) {
  return tables.diff.filter((row) => row.status === status);
}

function genesColumn(title, name, kind) {
  return { title, cell: (row) => geneNames(row[name].split(","), MOST_GENES), kind };
}

function section(title, columns, rows) {
  return rows.length > 0 && [el("h3", null, title), grid(columns, rows)];
}

// The name, core, support and cautions that are no longer what they were.
export function differences(row) {
  if (!row.old_name) {
    return null;
  }
  const spaced = (cell) => cell.replaceAll(/,(?=\S)/g, ", ") || "none";
  const change = (title, before, now) =>
    before !== now && el("div", null, aside(`${title}:`), ` ${spaced(before)} → ${spaced(now)}`);
  const [oldCore, core] = [row.old_core_genes, row.core_genes].map((cell) => cell.split(","));
  const onlyIn = (first, second, title) => {
    const symbols = first.filter((symbol) => !second.includes(symbol));
    return symbols.length > 0 && el("div", null, aside(title), " ", geneNames(symbols, MOST_GENES));
  };
  return [
    change("name", row.old_name, row.name),
    change("support", row.old_supported_by, row.supported_by),
    change("caution", row.old_caution, row.caution),
    onlyIn(core, oldCore, "into the core:"),
    onlyIn(oldCore, core, "out of the core:"),
  ];
}

function causes() {
  const { inputs, settings } = data.state.changed ?? {};
  if (!inputs) {
    return null;
  }
  const line = (title, items) => el("div", null, el("b", null, title), items.join("; ") || "none");
  return el(
    "p",
    { id: "causes" },
    line("Inputs that changed: ", inputs),
    line("Settings that changed: ", settings),
  );
}

function counts(changed) {
  const parts = STATUSES.map((status) => [el("b", null, rowsWith(status).length), ` ${status}`]);
  const byOverlap = [...changed].sort((a, b) => a.jaccard - b.jaccard);
  const middle = byOverlap[Math.floor(changed.length / 2)];
  const median = middle && [
    "The median changed module overlaps its old form ",
    `with a Jaccard index of ${digits(middle.jaccard, 2)}.`,
  ];
  return el("p", null, between(parts, ", "), ". ", median);
}

export function changesView() {
  const isOnPage = (row) => moduleById.has(row.new_module);
  const changed = rowsWith("changed").filter(isOnPage);
  changed.sort((a, b) => b.weight - a.weight || a.jaccard - b.jaccard);

  const newColumns = moduleColumns((row) => moduleById.get(row.new_module));
  const goneColumns = [
    { title: "Module", cell: (row) => [row.name || row.label, " ", aside(row.old_module)] },
    { title: "Was supported by", cell: (row) => row.old_supported_by.replaceAll(",", ", ") },
    genesColumn("Genes", "lost"),
  ];
  const changedColumns = [
    ...newColumns,
    { title: "What changed", cell: differences, kind: "long" },
    { title: "Jaccard", cell: (row) => digits(row.jaccard, 2), kind: "n optional" },
    genesColumn("Gained", "gained", "optional"),
    genesColumn("Lost", "lost", "optional"),
  ];
  const start = records.factorize.options?.start_from
    ? "This fit started from the last result's factors."
    : "A fit that starts afresh can turn a small change of its input into many; warm-start cuts that.";
  return el(
    "div",
    null,
    el("h2", null, data.state.previous ? `Changes since result ${data.state.previous}` : "Changes"),
    causes(),
    counts(changed),
    note(start, " Each module's view lists its own changes, and diff.tsv has them all."),
    section("The changes that matter most", changedColumns, changed.slice(0, MOST_CHANGED)),
    section("New modules", newColumns, rowsWith("new").filter(isOnPage)),
    section("Modules that are gone", goneColumns, rowsWith("gone")),
  );
}
