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
const CELLS_LEFT = 310;
const NAMES_RIGHT = CELLS_LEFT - 8;
const CELLS_WIDTH = 980;
const NARROWEST_CELL = 11;
const WIDEST_CELL = 22;
const ROW_HEIGHT = 17;
const CORE_GAP = 9;
const BLOCK_GAP = 25;
const TITLES_HEIGHT = 34;
const SHARES_WIDTH = 36;
const TEXT_SIZE = 12;
const SMALL_TEXT = { "font-size": 11 };
const BOLD = { "font-weight": 700 };
const LONGEST_SYMBOL = 14;
// The width of a capital letter, over the size of its font.
const LETTER_WIDTH = 0.7;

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

// `leftOf` takes a gene's place in the module. `top` and `right` are edges of the cells.
function layOut(module) {
  const count = module.genes.length;
  const cell = Math.max(NARROWEST_CELL, Math.min(WIDEST_CELL, Math.floor(CELLS_WIDTH / count)));
  const leftOf = (place) => CELLS_LEFT + place * cell + (place < module.core ? 0 : CORE_GAP);
  const symbolSize = Math.min(cell - 1, TEXT_SIZE);
  const longest = Math.max(...module.genes.map((gene) => symbolOf(gene).length));
  const top = TITLES_HEIGHT + Math.min(longest, LONGEST_SYMBOL) * symbolSize * LETTER_WIDTH;
  return { cell, leftOf, symbolSize, top, right: leftOf(count - 1) + cell };
}

function drawTitles(module, layout) {
  const hasOthers = module.core < module.genes.length;
  const othersLeft = Math.max(layout.leftOf(module.core), CELLS_LEFT + 40);
  return [
    text(0, 14, clip(`${module.id}: ${module.name}`, 44), {
      ...BOLD,
      "font-size": 13,
    }),
    text(CELLS_LEFT, 14, "core", BOLD),
    svg("rect", {
      x: CELLS_LEFT,
      y: 19,
      width: Math.max(module.core * layout.cell - 1, 0),
      height: 3,
      fill: INK,
    }),
    hasOthers && text(othersLeft, 14, "other members", { fill: SOFT_INK }),
  ];
}

function drawSymbols(module, layout) {
  return module.genes.map((gene, place) => {
    const x = layout.leftOf(place) + layout.cell / 2 + layout.symbolSize / 3;
    const symbol = text(0, 0, clip(symbolOf(gene), LONGEST_SYMBOL), {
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
  const title = text(NAMES_RIGHT, baseline, [clip(name, 50), fullName], nameStyle);
  const share = [...marks].filter(hasTerm).length / marks.length;
  const shareStyle = { "text-anchor": "end", fill: SOFT_INK, ...SMALL_TEXT };
  return [
    outwardSvgLink(source.termsAreGenes ? geneAddress(id) : addressOf(id), title),
    [...marks].map(drawCell),
    text(layout.right + SHARES_WIDTH, baseline, percent(share), shareStyle),
  ];
}

function drawBlockTitle(source, y) {
  const title = `${source.name}: ${source.rowsTitle}`;
  const style = { ...BOLD, "text-anchor": "end", fill: shadesOf(source).at(-1) };
  return text(NAMES_RIGHT, y - 6, clip(title, 44), style);
}

// The key to the shades, and the x at which it ends.
function drawKey(y) {
  const { graded } = sources[0];
  const parts = [];
  let x = CELLS_LEFT;
  for (const mark of graded ? [3, 2, 1, 0] : [2, 0]) {
    const words = graded || !hasTerm(mark) ? CLASS_NAMES[mark] : "annotated";
    parts.push(svg("rect", { x, y: y - 10, width: 11, height: 11, fill: PRIMARY_SHADES[mark] }));
    parts.push(text(x + 16, y, words, SMALL_TEXT));
    x += 34 + 5.6 * words.length;
  }
  if (sources.length > 1) {
    parts.push(text(x, y, "·  not in that source", SMALL_TEXT));
  }
  return { parts, right: x + 120 };
}

export function heatMap(module) {
  const layout = layOut(module);
  const parts = [drawTitles(module, layout), drawSymbols(module, layout)];
  let y = layout.top;
  for (const [number, rows] of module.blocks.entries()) {
    if (rows.length === 0) {
      continue;
    }
    if (sources.length > 1) {
      parts.push(drawBlockTitle(sources[number], y));
    }
    for (const row of rows) {
      parts.push(drawRow(module, layout, sources[number], row, y));
      y += ROW_HEIGHT;
    }
    y += BLOCK_GAP;
  }
  const key = drawKey(y);
  const width = Math.max(layout.right + SHARES_WIDTH + 8, key.right);
  const height = y + 8;
  const frame = {
    id: "heat-map",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    "font-family": FONT,
    role: "img",
    "aria-label": `The genes of ${module.id} by their phenotypes; Save table gives the same as text`,
  };
  return svg("svg", frame, svg("rect", { width, height, fill: "#fff" }), parts, key.parts);
}

function tableCell(mark) {
  if (mark === NOT_IN_SOURCE) {
    return "";
  }
  return hasTerm(mark) ? 1 : 0;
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
      rows.forEach((row, place) => row.push(tableCell(marks[place])));
    }
  }
  return [header, ...rows];
}
