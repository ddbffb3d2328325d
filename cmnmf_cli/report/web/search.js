// Finding modules by gene, disease, phenotype or enriched term. A match's worth orders the modules.
import {
  candidateRows,
  diseaseName,
  diseases,
  findGene,
  isInCore,
  moduleById,
  modules,
  modulesOfGene,
  pairsOf,
  sources,
  symbolOf,
  termName,
} from "./data.js";
import { firstFew } from "./text.js";

// Most matches are worth the share of the module's genes that they concern. These are set beside it.
const OWN_ID = 9;
const OWN_NAME = 3;
const CORE_BONUS = 1;
const WHOLE_TERM_BONUS = 1;
const EXACT_DISEASE_BONUS = 1.5;
const LABEL_WITHOUT_SHARE = 0.5;
const ENRICHED_TERM = 0.4;
const OTHER_SOURCE_FACTOR = 0.5;
const CAUTION_FACTOR = 0.5;
const MOST_DISEASES = 3;

// Without case, accents, punctuation, a possessive or British spelling (anaemia, tumour), and with a space before each word.
function fold(text) {
  const bare = text.normalize("NFD").replace(/\p{M}/gu, "");
  return ` ${bare
    .toLowerCase()
    .replace(/['’]s\b/g, "")
    .replace(/[ao]e/g, "e")
    .replace(/(?<=\w{3})our/g, "or")
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim()}`;
}

// A text matches if it has each word of the query, in any order: OMIM writes "Ciliary dyskinesia,
// primary". A short word, which would be within too many others, must start a word.
const SHORTEST_INFIX = 4;
function parseQuery(text) {
  const whole = fold(text);
  const words = whole.trim().split(" ");
  const parts = words.map((word) => (word.length < SHORTEST_INFIX ? ` ${word}` : word));
  const isIn = (other) => whole !== " " && parts.every((part) => other.includes(part));
  return { lowerCase: text.toLowerCase(), whole, isIn };
}

// Folding takes a moment, and is left until someone searches.
let foldedTexts = null;
function folded() {
  const namesOf = (source, term) => [source.names[term], ...(source.synonyms[term] ?? [])];
  foldedTexts ??= {
    diseases: diseases.names.map(fold),
    terms: sources.map((source) =>
      source.modules.map((_, term) => namesOf(source, term).map(fold)),
    ),
  };
  return foldedTexts;
}

function* geneMatches(text) {
  const gene = findGene(text);
  for (const module of modulesOfGene[gene] ?? []) {
    const worth = module.weights[module.genes.indexOf(gene)];
    if (isInCore(module, gene)) {
      yield { module, worth: worth + CORE_BONUS, why: `${symbolOf(gene)} is in the core` };
    } else {
      yield { module, worth, why: `${symbolOf(gene)} is a member` };
    }
  }
}

function* candidateMatches(text) {
  for (const row of candidateRows(text)) {
    const why = `${row.gene_symbol || row.gene_id} is novel candidate ${row.rank}`;
    yield { module: moduleById.get(row.query), worth: 1 / row.rank, why };
  }
}

function* idMatches(query) {
  for (const module of modules) {
    if (module.id.toLowerCase() === query.lowerCase) {
      yield { module, worth: OWN_ID, why: "" };
    }
  }
}

// The diseases that the query names, the closest name first. A number may lack its OMIM: or ORPHA:.
function matchingDiseases(query) {
  const hasId = (id) => [id, id.split(":").at(-1)].includes(query.lowerCase);
  const matching = [...diseases.ids.keys()].filter(
    (disease) =>
      query.isIn(folded().diseases[disease]) || hasId(diseases.ids[disease].toLowerCase()),
  );
  return matching.sort((a, b) => diseaseName(a).length - diseaseName(b).length);
}

// Each gene stands under a disease of its own.
function diseasesInWords(found, diseaseOf) {
  const groups = new Map();
  for (const gene of found) {
    groups.set(diseaseOf.get(gene), [...(groups.get(diseaseOf.get(gene)) ?? []), symbolOf(gene)]);
  }
  const texts = [...groups].map(
    ([disease, symbols]) => `${diseaseName(disease)}: ${firstFew(symbols, 3)}`,
  );
  const rest = texts.length - MOST_DISEASES;
  return texts.slice(0, MOST_DISEASES).join("; ") + (rest > 0 ? `; and ${rest} more` : "");
}

function* diseaseMatches(query) {
  const diseaseOf = new Map();
  for (const disease of matchingDiseases(query).reverse()) {
    diseases.genes[disease].forEach((gene) => diseaseOf.set(gene, disease));
  }
  const isExact = (gene) => folded().diseases[diseaseOf.get(gene)] === query.whole;
  for (const module of modules) {
    const found = module.genes.filter((gene) => diseaseOf.has(gene));
    if (found.length === 0) {
      continue;
    }
    const inCore = found.filter((gene) => isInCore(module, gene));
    // With one gene for a disease, its weight tells the modules apart.
    const strongest = module.weights[module.genes.indexOf(found[0])];
    const bonus = found.some(isExact) ? EXACT_DISEASE_BONUS : 0;
    const share = (found.length / module.genes.length + strongest) / 2 + bonus;
    if (inCore.length > 0) {
      const worth = CORE_BONUS + inCore.length / module.core + share;
      yield { module, worth, why: `${diseasesInWords(inCore, diseaseOf)} in the core` };
    } else {
      yield { module, worth: share, why: `${diseasesInWords(found, diseaseOf)} among the members` };
    }
  }
}

// How the query names a term: null if it does not, else with the `synonym` by which it does, if any.
function matchTerm(query, sourceNumber, term) {
  const source = sources[sourceNumber];
  const names = folded().terms[sourceNumber][term];
  if (source.ids[term].toLowerCase() === query.lowerCase) {
    return { isWhole: true };
  }
  const isWhole = names.includes(query.whole);
  const place = isWhole ? names.indexOf(query.whole) : names.findIndex(query.isIn);
  return place < 0 ? null : { isWhole, synonym: source.synonyms[term]?.[place - 1] };
}

function* termMatches(query) {
  for (const [number, source] of sources.entries()) {
    const factor = number === 0 ? 1 : OTHER_SOURCE_FACTOR;
    const prefix = number === 0 ? "" : `${source.name}: `;
    for (const [term, richest] of source.modules.entries()) {
      const match = richest.length > 0 && matchTerm(query, number, term);
      if (!match) {
        continue;
      }
      const name = prefix + termName(source, term) + (match.synonym ? ` (“${match.synonym}”)` : "");
      for (const [moduleNumber, count] of pairsOf(richest)) {
        const module = modules[moduleNumber];
        const size = module.genes.length;
        const credit = module.caution.length > 0 ? CAUTION_FACTOR : 1;
        const worth = factor * ((credit * count) / size + (match.isWhole ? WHOLE_TERM_BONUS : 0));
        const isCapped = richest.length / 2 === source.modulesOfATerm;
        yield { module, worth, why: `${count} of ${size} genes: ${name}`, isCapped };
      }
    }
  }
}

function* descriptionMatches(query) {
  const hasQuery = (text) => query.isIn(fold(text));
  for (const module of modules) {
    if (hasQuery(module.name)) {
      yield { module, worth: OWN_NAME + module.core / module.genes.length, why: "Its name" };
    }
    if (module.function && hasQuery(`${module.function} ${module.function_id}`)) {
      yield { module, worth: CORE_BONUS + module.function_share, why: "Its function" };
    }
    for (const [name, share] of module.label) {
      if (hasQuery(name)) {
        yield { module, worth: share ?? LABEL_WITHOUT_SHARE, why: `Label: ${name}` };
      }
    }
    const set = module.enriched.find((row) => hasQuery(`${row.set_name} ${row.set_id}`));
    if (set) {
      yield { module, worth: ENRICHED_TERM, why: `Enriched: ${set.set_name || set.set_id}` };
    }
    const symbols = module.genes.map(symbolOf);
    const starting = symbols.filter((symbol) => symbol.toLowerCase().startsWith(query.lowerCase));
    if (starting.length > 0) {
      yield { module, worth: starting.length / symbols.length, why: firstFew(starting, 4) };
    }
  }
}

// `reasons` maps each module that matches to the reason, best first. If `isCapped`, more may match.
// A whole gene name finds that gene alone, so that ATM does not also find "treatment".
export function search(text) {
  const query = parseQuery(text);
  let matches = [...geneMatches(text), ...candidateMatches(text), ...idMatches(query)];
  if (matches.length === 0) {
    matches = [...diseaseMatches(query), ...termMatches(query), ...descriptionMatches(query)];
  }
  matches.sort((a, b) => b.worth - a.worth);

  const reasons = new Map();
  for (const { module, why } of matches) {
    if (!reasons.has(module)) {
      reasons.set(module, why);
    }
  }
  return { reasons, isCapped: matches.some((match) => match.isCapped) };
}
