// The run, as report/atlas.py and jobs/report.py wrote it, with the links between its parts.
// A gene is its position in `genes.ids`, and a term its position in its source's `ids`.

export const data = JSON.parse(document.getElementById("data").textContent);
export const genes = data.genes;
export const diseases = data.diseases;
export const sources = data.sources;
export const tables = data.tables;
export const records = data.records;

export function symbolOf(gene) {
  return genes.symbols[gene] || genes.ids[gene];
}

export function termName(source, term) {
  return source.names[term] || source.ids[term];
}

export function diseaseName(disease) {
  return diseases.names[disease] || diseases.ids[disease];
}

// Reads [a, b, a, b, …] as pairs.
export function* pairsOf(flat) {
  for (let place = 0; place < flat.length; place += 2) {
    yield [flat[place], flat[place + 1]];
  }
}

export const judgingSources = sources.filter((source) => source.canSupport);
export const canJudgeSupport = judgingSources.length >= data.enoughSources;

// A module's `disease` is a position in `diseases.ids`, or -1.
// Its `genes` start with its core, and `core` is the number of those.
export const modules = data.modules.map((module) => ({
  ...module,
  coreSymbols: module.genes.slice(0, module.core).map(symbolOf),
  disease: diseases.ids.indexOf(module.disease_id),
  isSupported: module.supported_by.length >= data.enoughSources,
  canBeJudged: module.core >= data.fewestJudgedGenes,
  variants: [],
  enriched: [],
  novel: [],
  change: null,
}));
export const moduleById = new Map(modules.map((module) => [module.id, module]));
export const modulesOfGene = genes.ids.map(() => []);

export const diseasesOfGene = genes.ids.map(() => []);

export function headOf(module) {
  return modules[module.family];
}

export function isInCore(module, gene) {
  const place = module.genes.indexOf(gene);
  return place >= 0 && place < module.core;
}

// Known only of genes that share a module.
export function interact(first, second) {
  return genes.laterPartners[Math.min(first, second)].includes(Math.max(first, second));
}

// The genes of the module's core that have its disease.
export function diseaseGenesOf(module) {
  const core = module.genes.slice(0, module.core);
  return core.filter((gene) => diseasesOfGene[gene].includes(module.disease));
}

// Negative if the first module is the one to believe sooner.
export function byCredit(first, second) {
  const isClear = (module) => Number(module.caution.length === 0);
  return (
    Number(second.isSupported) - Number(first.isSupported) ||
    isClear(second) - isClear(first) ||
    second.supported_by.length - first.supported_by.length ||
    Number(second.disease >= 0) - Number(first.disease >= 0) ||
    second.core - first.core
  );
}

for (const [disease, itsGenes] of diseases.genes.entries()) {
  for (const gene of itsGenes) {
    diseasesOfGene[gene].push(disease);
  }
}
for (const module of modules) {
  if (headOf(module) !== module) {
    headOf(module).variants.push(module);
  }
  for (const gene of module.genes) {
    modulesOfGene[gene].push(module);
  }
}
for (const row of tables.enriched) {
  moduleById.get(row.module)?.enriched.push(row);
}
for (const row of tables.novel) {
  moduleById.get(row.query)?.novel.push(row);
}
for (const row of tables.diff) {
  if (moduleById.has(row.new_module)) {
    moduleById.get(row.new_module).change = row;
  }
}

// Ids come last, so that an id wins over a symbol that is spelt the same.
const genesBySpelling = new Map();
const genesByLowerCase = new Map();
for (const names of [genes.symbols, genes.ids]) {
  for (const [gene, name] of names.entries()) {
    if (name) {
      genesBySpelling.set(name, gene);
      genesByLowerCase.set(name.toLowerCase(), gene);
    }
  }
}

// The gene with this symbol or id, or undefined.
export function findGene(name) {
  return genesBySpelling.get(name) ?? genesByLowerCase.get(name.toLowerCase());
}

// The rows of the table of candidates that are of the gene with this symbol or id, best first.
export function candidateRows(name) {
  const spellings = (row) => [row.gene_id, row.gene_symbol];
  const lowerCase = name.toLowerCase();
  let rows = tables.novel.filter((row) => spellings(row).includes(name));
  if (rows.length === 0) {
    rows = tables.novel.filter((row) =>
      spellings(row).some((text) => text.toLowerCase() === lowerCase),
    );
  }
  return name ? rows.sort((a, b) => a.rank - b.rank) : [];
}
