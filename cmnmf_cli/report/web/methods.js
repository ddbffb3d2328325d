// A paragraph of methods for a paper, made from the run's record.
import { data, genes, modules, records } from "./data.js";
import { button, el } from "./dom.js";
import { copy } from "./saving.js";
import { thousands } from "./text.js";

const SETTINGS = [
  "k",
  "alpha",
  "beta",
  "sparsity",
  "neighbours",
  "z",
  "weighting",
  "membership",
  "source_weights",
  "restarts",
  "seed",
];
const PAPER =
  "Zhang et al., “Mining Functional Modules by Multiview-NMF of Phenome-Genome Association”";
const fit = records.factorize;

export function settingsInWords() {
  const given = SETTINGS.filter((name) => (fit.options[name] ?? "") !== "");
  return given.map((name) => `${name} = ${fit.options[name]}`).join(", ");
}

function sourcesInWords() {
  const described = (fit.sources ?? [{ source: "one source", ...fit }]).map(
    ({ source, ontology_release }) =>
      source + (ontology_release ? ` (ontology ${ontology_release})` : ""),
  );
  const files = [...new Set(Object.values(fit.evidence ?? {}))];
  return described.join(", ") + (files.length > 0 ? `, read from ${files.join(", ")}` : "");
}

function paragraph() {
  const supported = modules.filter((module) => module.isSupported).length;
  const functions = fit.options.functions ?? records["enrich-export"]?.options.gene_sets;
  const sentences = [
    `Gene modules were found with cmnmf ${fit.version}, which implements the method of ${PAPER}.`,
    `The data were ${sourcesInWords()}.`,
    `The fit (${fit.options.method}; ${settingsInWords()}) gave ${thousands(modules.length)} modules of ${thousands(genes.ids.length)} genes.`,
    records.tune && "The settings were chosen by a grid search.",
    fit.sources &&
      `For ${supported} modules, at least ${data.enoughSources} sources found the core genes more alike than equally studied genes.`,
    modules.some((module) => module.function) &&
      `Each core was given the function that overlapped it best among the gene sets${functions ? ` of ${functions}` : ""}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

export function methodsSection() {
  if (!fit.options?.method) {
    return null;
  }
  const words = paragraph();
  return [
    el("h3", null, "Methods, for a paper"),
    el("p", { id: "methods" }, words),
    el(
      "div",
      { class: "bar" },
      button("Copy methods", () => copy(words)),
    ),
  ];
}
