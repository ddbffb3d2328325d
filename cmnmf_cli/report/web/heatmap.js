// A module's genes by its leading terms, with a block of rows for each source.
// A row has a character for each gene: its frequency class from 0 to 3, or NOT_IN_SOURCE.
import { genes, sources, symbolOf, termName } from "./data.js";
import { FONT, INK, SOFT_INK, svg } from "./dom.js";
import { addressOf, geneAddress, outwardSvgLink } from "./providers.js";
import { clip, percent } from "./text.js";

const NOT_IN_SOURCE = " ";
const CLASS_NAMES = ["not annotated", "occasional", "frequent or unstated", "very frequent"];
const PRIMARY_SHADES = ["#e9edf2", "#b3d1ea", "#5b9fd0", "#0b4f8a"];
const OTHER_SHADES = ["#e9edf2", "#f6d9a8", "#e0952b", "#9a5300"];
const NETWORK_SHADES = ["#e9edf2", "#b6e0d2", "#2fa385", "#075c48"];

// In pixels. Cells narrow to fit CELLS_WIDTH, while a symbol can still be read above each.
const NAMES_WIDTH = 310;
const NAMES_GAP = 8;
const CELLS_WIDTH = 980;
const NARROWEST_CELL = 11;
const WIDEST_CELL = 22;
const ROW_HEIGHT = 17;
const CORE_GAP = 9;
const BLOCK_GAP = 25;
const TITLES_HEIGHT = 54;
const SHARES_WIDTH = 36;
const TEXT_SIZE = 12;
const SMALL_TEXT = { "font-size": 11 };
const BOLD = { "font-weight": 700 };
const LONGEST_SYMBOL = 14;
const LONGEST_NAME = 50;
// The width of a capital letter, over the size of its font.
const LETTER_WIDTH = 0.7;
// And of an average letter, at most.
const PROSE_WIDTH = 0.58;

function text(x, y, content, style) {
  return svg("text", { x, y, "font-size": TEXT_SIZE, fill: INK, ...style }, content);
}

export function hasTerm(mark) {
  return Number(mark) > 0;
}

function shadesOf(source) {
  if (source === sources[0]) {
    return PRIMARY_SHADES;
  }
  return source.termsAreGenes ? NETWORK_SHADES : OTHER_SHADES;
}

function titleOf(module) {
  return `${module.id}: ${module.name}`;
}

// `leftOf` takes a gene's place in the module. `left`, `top` and `right` are edges of the cells.
// On the screen, `fit` clips a long text; a drawing that `isWhole` grows to hold it.
function layOut(module, isWhole) {
  const fit = (words, length) => (isWhole ? words : clip(words, length));
  const names = module.blocks.flatMap((rows, number) =>
    rows.map(([term]) => termName(sources[number], term)),
  );
  const longestName = isWhole ? Math.max(0, ...names.map((name) => name.length)) : 0;
  const left = Math.max(NAMES_WIDTH, Math.ceil(longestName * TEXT_SIZE * PROSE_WIDTH) + NAMES_GAP);
  const count = module.genes.length;
  const cell = Math.max(NARROWEST_CELL, Math.min(WIDEST_CELL, Math.floor(CELLS_WIDTH / count)));
  const leftOf = (place) => left + place * cell + (place < module.core ? 0 : CORE_GAP);
  const symbolSize = Math.min(cell - 1, TEXT_SIZE);
  const longest = Math.max(
    ...module.genes.map((gene) => fit(symbolOf(gene), LONGEST_SYMBOL).length),
  );
  const top = TITLES_HEIGHT + longest * symbolSize * LETTER_WIDTH;
  return { fit, cell, leftOf, symbolSize, left, top, right: leftOf(count - 1) + cell };
}

function drawTitles(module, layout) {
  const hasOthers = module.core < module.genes.length;
  const othersLeft = Math.max(layout.leftOf(module.core), layout.left + 40);
  return [
    text(0, 14, titleOf(module), { ...BOLD, "font-size": 13 }),
    text(layout.left, 34, "core", BOLD),
    svg("rect", {
      x: layout.left,
      y: 39,
      width: Math.max(module.core * layout.cell - 1, 0),
      height: 3,
      fill: INK,
    }),
    hasOthers && text(othersLeft, 34, "other members", { fill: SOFT_INK }),
  ];
}

function drawSymbols(module, layout) {
  return module.genes.map((gene, place) => {
    const x = layout.leftOf(place) + layout.cell / 2 + layout.symbolSize / 3;
    const symbol = text(0, 0, layout.fit(symbolOf(gene), LONGEST_SYMBOL), {
      transform: `translate(${x},${layout.top - 4}) rotate(-90)`,
      "font-size": layout.symbolSize,
      "font-style": "italic",
      "font-weight": place < module.core ? 700 : 400,
    });
    return outwardSvgLink(geneAddress(genes.ids[gene]), symbol);
  });
}

function drawRow(module, layout, source, [term, marks], y) {
  const name = termName(source, term);
  const id = source.ids[term];
  const baseline = y + 12.5;

  function drawCell(mark, place) {
    const x = layout.leftOf(place);
    if (mark === NOT_IN_SOURCE) {
      return svg("circle", {
        cx: x + layout.cell / 2,
        cy: y + ROW_HEIGHT / 2,
        r: 0.9,
        fill: "#aab3bf",
      });
    }
    const frequency = source.graded ? ` (${CLASS_NAMES[mark]})` : "";
    const tip =
      hasTerm(mark) && svg("title", null, `${symbolOf(module.genes[place])}: ${name}${frequency}`);
    const size = { width: layout.cell - 1, height: ROW_HEIGHT - 1 };
    return svg("rect", { x, y, ...size, fill: shadesOf(source)[mark] }, tip);
  }

  const nameStyle = { "text-anchor": "end", "font-style": source.termsAreGenes && "italic" };
  const fullName = svg("title", null, `${name} (${id})`);
  const title = text(
    layout.left - NAMES_GAP,
    baseline,
    [layout.fit(name, LONGEST_NAME), fullName],
    nameStyle,
  );
  const share = [...marks].filter(hasTerm).length / marks.length;
  const shareStyle = { "text-anchor": "end", fill: SOFT_INK, ...SMALL_TEXT };
  return [
    outwardSvgLink(source.termsAreGenes ? geneAddress(id) : addressOf(id), title),
    [...marks].map(drawCell),
    text(layout.right + SHARES_WIDTH, baseline, percent(share), shareStyle),
  ];
}

function drawBlockTitle(source, layout, y) {
  const title = `${source.name}: ${source.rowsTitle}`;
  const style = { ...BOLD, "text-anchor": "end", fill: shadesOf(source).at(-1) };
  return text(layout.left - NAMES_GAP, y - 6, layout.fit(title, LONGEST_NAME), style);
}

// The key to one source's shades, and the x at which it ends.
function drawKey(source, layout, y) {
  const { graded } = source;
  const nameStyle = { ...SMALL_TEXT, "text-anchor": "end" };
  const parts = [sources.length > 1 && text(layout.left - NAMES_GAP, y, source.name, nameStyle)];
  let x = layout.left;
  for (const mark of graded ? [3, 2, 1, 0] : [2, 0]) {
    const words = graded || !hasTerm(mark) ? CLASS_NAMES[mark] : "annotated";
    parts.push(svg("rect", { x, y: y - 10, width: 11, height: 11, fill: shadesOf(source)[mark] }));
    parts.push(text(x + 16, y, words, SMALL_TEXT));
    x += 34 + 5.6 * words.length;
  }
  if (sources.length > 1) {
    parts.push(text(x, y, "·  not in that source", SMALL_TEXT));
  }
  return { parts, right: x + 120 };
}

export function heatMap(module, isWhole = false) {
  const layout = layOut(module, isWhole);
  const parts = [drawTitles(module, layout), drawSymbols(module, layout)];
  let y = layout.top;
  for (const [number, rows] of module.blocks.entries()) {
    if (rows.length === 0) {
      continue;
    }
    if (sources.length > 1) {
      parts.push(drawBlockTitle(sources[number], layout, y));
    }
    for (const row of rows) {
      parts.push(drawRow(module, layout, sources[number], row, y));
      y += ROW_HEIGHT;
    }
    y += BLOCK_GAP;
  }
  const shown = sources.filter((_, number) => module.blocks[number].length > 0);
  const keys = shown.map((source, place) => drawKey(source, layout, y + place * ROW_HEIGHT));
  const titleRight = Math.ceil(titleOf(module).length * 13 * LETTER_WIDTH);
  const width = Math.max(
    layout.right + SHARES_WIDTH + 8,
    titleRight,
    ...keys.map((key) => key.right),
  );
  const height = y + keys.length * ROW_HEIGHT;
  const frame = {
    id: "heat-map",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    "font-family": FONT,
    role: "img",
    "aria-label": `The genes of ${module.id} by their phenotypes; Save table gives the same as text`,
  };
  return svg(
    "svg",
    frame,
    svg("rect", { width, height, fill: "#fff" }),
    parts,
    keys.map((key) => key.parts),
  );
}

// Where the source gives frequencies, a term that the gene has is shown by its class.
function tableCell(source, mark) {
  if (mark === NOT_IN_SOURCE) {
    return "";
  }
  if (!hasTerm(mark)) {
    return 0;
  }
  return source.graded ? CLASS_NAMES[mark] : 1;
}

// The same as rows of cells: a header, and a row for each gene.
export function heatTable(module) {
  const header = ["gene_id", "gene_symbol", "core"];
  const rows = module.genes.map((gene, place) => [
    genes.ids[gene],
    genes.symbols[gene],
    place < module.core ? 1 : 0,
  ]);
  for (const [number, source] of sources.entries()) {
    for (const [term, marks] of module.blocks[number]) {
      header.push(`${source.name}: ${termName(source, term)}`);
      rows.forEach((row, place) => row.push(tableCell(source, marks[place])));
    }
  }
  return [header, ...rows];
}
