// The captions on the map. A box has a left, top, right and bottom, in the map's pixels.
import { canJudgeSupport, data, modules } from "./data.js";
import { FONT, INK, SOFT_INK, el, svg } from "./dom.js";
import { clip } from "./text.js";

const MOST_CAPTIONS = 40;
// A disease's name says more than a finding, and claims a place as a core this much larger would.
const DISEASE_CLAIM = 3;
const TITLE_SIZE = 12.5;
const GENES_SIZE = 10.5;
const TITLE_LENGTH = 32;
const GENES_LENGTH = 26;
const LEADING_GENES = 3;
const HEIGHT = 2 * TITLE_SIZE + 2;
// The radii of the marks that a caption covers may add up to this much: one small mark.
const MOST_COVERED = 6;
// A hollow mark, of a module without support, counts for this share of its radius.
const HOLLOW_WORTH = 0.65;
// Room between a caption and its mark, and between two captions.
const GAP = 2;
const CLEARANCE = 6;

function boxAt(left, top, width, height) {
  return { left, top, right: left + width, bottom: top + height };
}

function meet(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

function isInFrame(box) {
  const [width, height] = data.frame;
  return box.left > GAP && box.top > GAP && box.right < width - GAP && box.bottom < height - GAP;
}

const markBoxes = modules.map(({ at: [x, y, r] }) => boxAt(x - r, y - r, 2 * r, 2 * r));

function coveredRadii(box) {
  const covered = modules.filter((_, number) => meet(box, markBoxes[number]));
  const worth = (module) => (canJudgeSupport && !module.isSupported ? HOLLOW_WORTH : 1);
  return covered.reduce((sum, module) => sum + module.at[2] * worth(module), 0);
}

// Beside, above and below the module's mark, each with the side to which its text is aligned.
function placesAround(module, width) {
  const [x, y, r] = module.at;
  const place = (anchor, left, top) => ({ anchor, box: boxAt(left, top, width, HEIGHT) });
  const places = [
    place("start", x + r + GAP, y - HEIGHT / 2),
    place("end", x - r - GAP - width, y - HEIGHT / 2),
  ];
  for (const top of [y - r - GAP - HEIGHT, y + r + GAP]) {
    places.push(place("middle", x - width / 2, top));
    places.push(place("start", x - r, top));
    places.push(place("end", x + r - width, top));
  }
  return places;
}

// The free place that covers the least, or null if each covers too much.
function bestPlace(module, width, takenBoxes) {
  const isFree = ({ box }) => isInFrame(box) && !takenBoxes.some((taken) => meet(box, taken));
  const places = placesAround(module, width).filter(isFree);
  places.sort((a, b) => coveredRadii(a.box) - coveredRadii(b.box));
  return places.length > 0 && coveredRadii(places[0].box) <= MOST_COVERED ? places[0] : null;
}

// A caption's two lines: the name, and the genes that end it or else the first of the core.
function linesOf(module) {
  const [, title, listed] = module.name.match(/^(.*) \(([^()]*)\)(?:, \S+)?$/) ?? [];
  const hasGenes = listed?.split(", ").every((symbol) => module.coreSymbols.includes(symbol));
  const leading = module.coreSymbols.slice(0, LEADING_GENES).join(", ");
  return [
    clip(hasGenes ? title : module.name, TITLE_LENGTH),
    clip(hasGenes ? listed : leading, GENES_LENGTH),
  ];
}

function drawCaption({ anchor, box }, title, symbols) {
  const x = { start: box.left, middle: (box.left + box.right) / 2, end: box.right }[anchor];
  const halo = {
    stroke: "#fafbfd",
    "stroke-width": 3.5,
    "stroke-linejoin": "round",
    "paint-order": "stroke",
  };
  const titleStyle = { "font-size": TITLE_SIZE, "font-weight": 600, fill: INK };
  const genesStyle = { "font-size": GENES_SIZE, "font-weight": 400, "font-style": "italic" };
  const secondLine = svg("tspan", { x, dy: TITLE_SIZE, fill: SOFT_INK, ...genesStyle }, symbols);
  const position = { x, y: box.top + TITLE_SIZE - 1, "text-anchor": anchor };
  return svg("text", { ...position, ...titleStyle, ...halo }, title, secondLine);
}

// A map from modules to their captions: for well-supported modules, diseases first, where one fits.
export function drawCaptions() {
  const ruler = el("canvas").getContext("2d");
  ruler.font = `600 ${TITLE_SIZE}px ${FONT}`;
  const widthOf = (text, size) => (ruler.measureText(text).width * size) / TITLE_SIZE;
  const claim = (module) =>
    module.core * module.supported_by.length * (module.disease_id ? DISEASE_CLAIM : 1);
  const captioned = modules.filter((module) => module.isSupported || !canJudgeSupport);
  captioned.sort((a, b) => claim(b) - claim(a));

  const captions = new Map();
  const usedTitles = new Set();
  const takenBoxes = [];
  for (const module of captioned) {
    const [title, symbols] = linesOf(module);
    if (captions.size === MOST_CAPTIONS || usedTitles.has(title)) {
      continue;
    }
    const width = Math.max(widthOf(title, TITLE_SIZE), widthOf(symbols, GENES_SIZE));
    const place = bestPlace(module, width, takenBoxes);
    if (place) {
      const { left, top } = place.box;
      takenBoxes.push(
        boxAt(left - CLEARANCE, top - CLEARANCE, width + 2 * CLEARANCE, HEIGHT + 2 * CLEARANCE),
      );
      usedTitles.add(title);
      captions.set(module, drawCaption(place, title, symbols));
    }
  }
  return captions;
}
