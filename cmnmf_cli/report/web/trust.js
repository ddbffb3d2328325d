// How far the result is above chance, and how it was made.
import { barChart, lineChart } from "./charts.js";
import { data, modules, records, tables } from "./data.js";
import { el, grid, note } from "./dom.js";
import { methodsSection, settingsInWords } from "./methods.js";
import { supportSection } from "./support.js";
import { digits, thousands } from "./text.js";

const SIZE_BARS = 25;
const fit = records.factorize;

function textColumn(title, name, kind) {
  return { title, cell: (row) => row[name], kind };
}

function numberColumn(title, name) {
  return { title, cell: (row) => digits(row[name]), kind: "n" };
}

function countColumn(title, name) {
  return { title, cell: (row) => thousands(row[name]), kind: "n" };
}

function referenceCell(row) {
  const file = row.reference.split("/").pop();
  const wasFitted = Object.values(fit.evidence ?? {}).includes(file);
  const choseSettings = records.tune?.options.validation === file;
  return [
    file,
    wasFitted && el("div", { class: "warn" }, "went into the fit: circular"),
    choseSettings && el("div", { class: "warn" }, "also chose the settings"),
  ];
}

function chancePrecision(row) {
  const knownPairs = Number(row.tp) + Number(row.fn);
  const allPairs = knownPairs + Number(row.fp) + Number(row.tn);
  return allPairs > 0 ? knownPairs / allPairs : 0;
}

function scores() {
  if (tables.scores.length === 0) {
    return el(
      "p",
      { class: "warn" },
      "There is no scores.tsv of these modules, so nothing here says how far above chance they are. ",
      "Save the output of cmnmf evaluate under that name in the run's folder.",
    );
  }
  const columns = [
    { title: "Reference", cell: referenceCell },
    countColumn("Genes", "genes"),
    numberColumn("ARI (chance 0)", "ari"),
    numberColumn("Lift (chance 1)", "lift"),
    textColumn("Cores that match a set", "cores_matched", "n"),
    numberColumn("Precision", "precision"),
    { title: "by chance", cell: (row) => digits(chancePrecision(row)), kind: "n" },
    numberColumn("Recall", "recall"),
    numberColumn("F1", "f1"),
    numberColumn("F1 of one module", "f1_one_module"),
  ];
  return [
    grid(columns, tables.scores),
    note(
      "Lift is how much more often two genes of a module share a known set than two random genes do. ",
      "Part of it comes from well-studied genes meeting each other. ",
      "F1 misleads: one module of all genes scores the last column.",
    ),
  ];
}

function enrichment() {
  const tested = records["enrich-export"];
  if (!tested?.sets) {
    return null;
  }
  return el(
    "p",
    null,
    `${tested.enriched_modules} of ${tested.modules} modules have an enriched term `,
    `at FDR ${tested.options.max_fdr}, among ${thousands(tested.sets)} sets. `,
    "By chance, that share is at most about the FDR.",
  );
}

function sourcesTable() {
  if (!fit.sources) {
    return null;
  }
  const columns = [
    textColumn("Source", "source"),
    textColumn("Release", "ontology_release"),
    countColumn("Genes", "genes"),
    countColumn("Of the primary's", "primary_genes"),
    countColumn("Other genes", "other_genes"),
    textColumn("Joined", "joined"),
  ];
  return [el("h3", null, "Sources"), grid(columns, fit.sources)];
}

function theFit() {
  const { options } = fit;
  if (!options?.method) {
    return null;
  }
  const ending = fit.converged
    ? `converged after ${fit.iterations} iterations. `
    : el(
        "span",
        { class: "warn" },
        `stopped after ${fit.iterations} iterations without converging. `,
      );
  const seedNote = "Another seed gives somewhat other modules; --restarts gives each a stability.";
  return [
    el("h3", null, "The fit"),
    el(
      "p",
      null,
      `${options.method} with ${settingsInWords()}: `,
      ending,
      options.restarts === 1 && seedNote,
    ),
  ];
}

function sizeChart() {
  const sizes = modules.map((module) => module.genes.length);
  const largest = Math.max(...sizes);
  const step = Math.ceil(largest / SIZE_BARS);
  const bars = [];
  for (let start = 0; start <= largest; start += step) {
    bars.push([start, sizes.filter((size) => size >= start && size < start + step).length]);
  }
  return barChart("Modules by size", "genes", bars);
}

function lossChart() {
  const points = tables.loss.map((row, place) => [place + 1, Number(row.loss)]);
  return points.length > 1 && lineChart("Loss", "iteration", points);
}

function winnersTable() {
  const columns = [
    textColumn("Each method's winner, on the test pairs", "method"),
    numberColumn("ARI", "ari"),
    numberColumn("sd", "ari_sd"),
    numberColumn("Lift", "lift"),
    numberColumn("F1", "f1"),
  ];
  const { tune } = records;
  const reused =
    tune && `${thousands(tune.test_pairs_in_validation)} of the ${thousands(tune.test_pairs)}`;
  return [
    grid(columns, tables.winners),
    reused && note(`${reused} test pairs also chose the winners.`),
  ];
}

function ranksTable() {
  const columns = [
    numberColumn("k", "k"),
    numberColumn("Stability", "stability_mean"),
    numberColumn("Held-out share explained", "heldout_mean"),
  ];
  return grid(columns, tables.ranks);
}

function tuning() {
  if (tables.winners.length === 0 && tables.ranks.length === 0) {
    return null;
  }
  const picture = {
    width: 480,
    alt: "Heat map of the score by alpha and beta",
    src: `data:image/png;base64,${data.tuningMap}`,
  };
  const table = el("section", null, tables.winners.length > 0 ? winnersTable() : ranksTable());
  return [
    el("h3", null, "Tuning"),
    el("div", { class: "columns" }, data.tuningMap && el("img", picture), table),
  ];
}

function inputs() {
  const files =
    data.state.inputs ?? Object.values(records).flatMap((record) => record?.inputs ?? []);
  if (files.length === 0) {
    return null;
  }
  const digestOf = (file) => el("code", { title: file.sha256 }, file.sha256.slice(0, 12));
  const columns = [
    textColumn("File", "name"),
    textColumn("Read as", "read_as", "optional"),
    { title: "SHA-256", cell: digestOf, kind: "whole" },
  ];
  return [el("h3", null, "Inputs"), grid(columns, files)];
}

function droppedRows() {
  if (!fit.dropped) {
    return null;
  }
  const counts = Object.entries(fit.dropped).map(
    ([reason, rows]) => `${thousands(rows)} ${reason.replaceAll("_", " ")}`,
  );
  return note(
    `Annotation rows of the primary source that were dropped: ${counts.join(", ") || "none"}.`,
  );
}

export function trustView() {
  return el(
    "div",
    null,
    supportSection(),
    el("h2", null, "Scores beside chance"),
    scores(),
    enrichment(),
    sourcesTable(),
    theFit(),
    methodsSection(),
    el("div", { class: "columns" }, sizeChart(), lossChart()),
    tuning(),
    inputs(),
    droppedRows(),
  );
}
