// The tests of `cmnmf hits` for a list, step for step as in core/predict/hits.
// Here a gene is a position among all the run's genes: the fitted ones, and then the others.
import { data, genes, modules } from "./data.js";

const MAX_FDR = 0.05;
const STANDS_ALONE_P = 0.01;
const NEWTON_STEPS = 12;
const PENALTY = 1;

export const allIds = [...genes.ids, ...data.reach.ids];
export const allSymbols = [...genes.symbols, ...data.reach.symbols];
const total = allIds.length;
const sum = (values) => values.reduce((first, second) => first + second, 0);

const logFactorial = [0];
for (let n = 1; n <= total; n++) {
  logFactorial.push(logFactorial[n - 1] + Math.log(n));
}

function logChoose(n, k) {
  return k > n ? -Infinity : logFactorial[n] - logFactorial[k] - logFactorial[n - k];
}

// The chance that as many random genes as are `listed` hold so many of the `members`, or more.
function upperTail(members, listed) {
  const found = members.filter((gene) => listed.has(gene)).length;
  let chance = 0;
  for (let overlap = found; overlap <= Math.min(listed.size, members.length); overlap++) {
    const ways =
      logChoose(members.length, overlap) + logChoose(total - members.length, listed.size - overlap);
    chance += Math.exp(ways - logChoose(total, listed.size));
  }
  return Math.min(chance, 1);
}

// Gaussian elimination, for a matrix that is positive definite.
function solve(matrix, vector) {
  const rows = matrix.map((row, place) => [...row, vector[place]]);
  for (const [place, pivotRow] of rows.entries()) {
    for (const row of rows.filter((other) => other !== pivotRow)) {
      const factor = row[place] / pivotRow[place];
      for (const [column, value] of pivotRow.entries()) {
        row[column] -= factor * value;
      }
    }
  }
  return rows.map((row, place) => row.at(-1) / row[place]);
}

// For each gene a constant, and how much each source says of it.
let studyRows = null;
function study() {
  if (!studyRows) {
    const { termCounts } = data.reach;
    const measures = [
      ...termCounts.map((counts) => counts.map(Math.log1p)),
      ...termCounts.map((counts) => counts.map((count) => Number(count > 0))),
    ];
    const means = measures.map((values) => sum(values) / total);
    studyRows = allIds.map((_, gene) => [
      1,
      ...measures.map((values, place) => values[gene] - means[place]),
    ]);
  }
  return studyRows;
}

function chancesOfBeingListed(listed) {
  const rows = study();
  const weights = rows[0].map((_, place) =>
    place ? 0 : Math.log(listed.size / (total - listed.size)),
  );
  const chanceOf = (row) =>
    1 / (1 + Math.exp(-sum(row.map((value, place) => value * weights[place]))));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const slope = weights.map((weight, place) => (place ? -PENALTY * weight : 0));
    const curvature = weights.map((_, i) => weights.map((__, j) => (i && i === j ? PENALTY : 0)));
    for (const [gene, row] of rows.entries()) {
      const chance = chanceOf(row);
      const spread = chance * (1 - chance);
      for (let i = 0; i < row.length; i++) {
        slope[i] += row[i] * (listed.has(gene) - chance);
        for (let j = 0; j < row.length; j++) {
          curvature[i][j] += spread * row[i] * row[j];
        }
      }
    }
    const move = solve(curvature, slope);
    const length = Math.max(1, ...move.map(Math.abs));
    for (const [place, value] of move.entries()) {
      weights[place] += value / length;
    }
  }
  return rows.map(chanceOf);
}

// The chance of `found` hits or more, where each of the members has a chance of its own.
function matchedTail(members, found, chances) {
  const odds = [1, ...Array(found).fill(0)];
  for (const gene of members) {
    for (let count = found - 1; count >= 0; count--) {
      odds[count + 1] += odds[count] * chances[gene];
      odds[count] *= 1 - chances[gene];
    }
  }
  return odds[found];
}

function addFdr(tests, from, to) {
  let least = 1;
  for (const [place, test] of [...tests].sort((a, b) => b[from] - a[from]).entries()) {
    least = Math.min(least, (test[from] * tests.length) / (tests.length - place));
    test[to] = least;
  }
}

function markEchoes(tests, listed) {
  const findings = [];
  for (const test of tests.filter(({ fdr }) => fdr <= MAX_FDR)) {
    const shared = findings.map(
      ({ hits }) => test.hits.filter((gene) => hits.includes(gene)).length,
    );
    const rest = test.members.filter(
      (gene) => !findings.some(({ members }) => members.includes(gene)),
    );
    if (sum(shared) > 0 && upperTail(rest, listed) > STANDS_ALONE_P) {
      test.explainedBy = findings[shared.indexOf(Math.max(...shared))].module;
    } else {
      test.isFinding = true;
      test.isDoubtful = test.fdrMatched > MAX_FDR;
      findings.push(test);
    }
  }
}

// A test of each module against a set of at most half of the genes, best first.
export function testModules(listed) {
  const chances = chancesOfBeingListed(listed);
  const tests = modules.map((module, number) => {
    const members = [...module.genes, ...data.reach.modules[number]];
    const hits = members.filter((gene) => listed.has(gene));
    const expected = (listed.size * members.length) / total;
    const matched = matchedTail(members, hits.length, chances);
    return { module, members, hits, expected, p: upperTail(members, listed), matched };
  });
  tests.sort((a, b) => a.p - b.p);
  addFdr(tests, "p", "fdr");
  addFdr(tests, "matched", "fdrMatched");
  markEchoes(tests, listed);
  return tests;
}
