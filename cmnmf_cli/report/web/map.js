// The map of all modules, with its legend of organ systems.
import { drawCaptions } from "./captions.js";
import { canJudgeSupport, data, headOf, modules } from "./data.js";
import { FONT, INK, SOFT_INK, button, el, setChildren, svg } from "./dom.js";
import { cautionsOf, geneNames, moduleHash, subtitleOf, supportOf } from "./pieces.js";
import { pictureButtons } from "./saving.js";
import { systemMark, systemOf, systems } from "./systems.js";
import { clip, plural } from "./text.js";

// In pixels. A longer line between twins would cross too much of the map.
const LONGEST_TIE = 120;
const TIP_GAP = 6;
const LARGEST_CAUTION = 16;
const KEY_LINE = 20;
const KEY_WIDTH = 340;
const FADED = 0.13;

function showTip(tip, module, mark) {
  setChildren(
    tip,
    el("b", null, module.name),
    subtitleOf(module),
    el("div", null, geneNames(module.coreSymbols)),
    el("div", { class: "soft" }, `${module.id} · ${plural(module.genes.length, "gene")}`),
    canJudgeSupport && el("div", null, "Support: ", supportOf(module)),
    cautionsOf(module),
  );
  tip.hidden = false;
  const markBox = mark.getBoundingClientRect();
  const frame = tip.parentElement.getBoundingClientRect();
  const left = Math.min(markBox.right - frame.left + TIP_GAP, frame.width - tip.offsetWidth);
  tip.style.left = `${Math.max(0, left)}px`;
  tip.style.top = `${markBox.bottom - frame.top + TIP_GAP}px`;
}

// A mark around the origin: hollow if it lacks support, and with an exclamation mark for a caution.
function drawSymbol({ shape, colour }, radius, isHollow, hasCaution) {
  const paint = isHollow
    ? { fill: "#fff", stroke: colour, "stroke-width": 1.3 }
    : { fill: colour, stroke: "#fff" };
  const size = Math.min(1.7 * radius, LARGEST_CAUTION);
  const letter = { y: 0.36 * size, "font-size": size, "font-weight": 700, "text-anchor": "middle" };
  return [
    svg("path", { d: shape(radius), ...paint }),
    hasCaution &&
      svg("text", { ...letter, fill: isHollow ? INK : "#fff", "aria-hidden": true }, "!"),
  ];
}

function drawMark(module, tip) {
  const [x, y, radius] = module.at;
  const isHollow = canJudgeSupport && !module.isSupported;
  const symbol = drawSymbol(systemOf(module), radius, isHollow, module.caution.length > 0);
  const link = {
    href: moduleHash(module),
    tabindex: -1, // the table reaches every module by keyboard
    "aria-label": `${module.id}: ${module.name}`,
    onmouseenter: (event) => showTip(tip, module, event.target),
    onmouseleave: () => {
      tip.hidden = true;
    },
  };
  return svg("a", link, svg("g", { transform: `translate(${x},${y})` }, symbol));
}

// The line from a module to the head of its family, or null.
function drawTie(module) {
  const [x1, y1] = module.at;
  const [x2, y2] = headOf(module).at;
  if (headOf(module) === module || Math.hypot(x2 - x1, y2 - y1) > LONGEST_TIE) {
    return null;
  }
  return svg("line", { x1, y1, x2, y2, stroke: "#b4bdc9" });
}

function trustKey() {
  const grey = { shape: systems[0].shape, colour: SOFT_INK };
  const frame = {
    class: "mark",
    width: 16,
    height: 16,
    viewBox: "-8 -8 16 16",
    "aria-hidden": true,
  };
  const entry = (isHollow, hasCaution, words) =>
    el(
      "span",
      { class: "whole" },
      svg("svg", frame, drawSymbol(grey, 7, isHollow, hasCaution)),
      words,
    );
  return el(
    "p",
    { class: "key note" },
    canJudgeSupport && [
      entry(false, false, "two sources support it"),
      entry(true, false, "fewer do"),
    ],
    entry(canJudgeSupport, true, "a caution"),
    el("span", null, "Area is the core's size. Neighbours are alike, and lines join near twins."),
  );
}

// `show` marks the system that is chosen, or none for null.
function legend(onSystem) {
  const keys = new Map();
  let chosen = null;
  const toggle = (system) => onSystem(chosen === system ? null : system);
  function show(system) {
    chosen = system;
    for (const [other, key] of keys) {
      key.setAttribute("aria-pressed", other === chosen);
    }
  }
  for (const system of systems) {
    const words = el("span", null, clip(system.name, 44), " ", el("small", null, system.size));
    keys.set(
      system,
      button([systemMark(system), words], () => toggle(system), { "aria-pressed": "false" }),
    );
  }
  const group = { class: "legend", role: "group", "aria-label": "Show one organ system" };
  return { view: el("div", group, [...keys.values()]), show };
}

// The map with its keys in one drawing, which needs no style sheet.
function forPaper(drawing) {
  const [mapWidth, mapHeight] = data.frame;
  const grey = { shape: systems[0].shape, colour: SOFT_INK };
  const entries = [
    ...systems.map((system) => [drawSymbol(system, 6, false, false), system.name]),
    canJudgeSupport && [drawSymbol(grey, 6, true, false), "Fewer than two sources support it"],
    [drawSymbol(grey, 7, false, true), "A caution"],
  ].filter(Boolean);
  const key = entries.map(([symbol, words], place) =>
    svg(
      "g",
      { transform: `translate(${mapWidth + KEY_LINE},${KEY_LINE * (place + 1)})` },
      symbol,
      svg("text", { x: 14, y: 4, "font-size": 12, fill: INK }, words),
    ),
  );
  const width = mapWidth + KEY_WIDTH;
  const height = Math.max(mapHeight, KEY_LINE * (entries.length + 1));
  const marks = [...drawing.cloneNode(true).children];
  marks
    .filter((part) => part.matches(".faded"))
    .forEach((part) => part.setAttribute("opacity", FADED));
  const frame = { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT };
  return svg("svg", frame, svg("rect", { width, height, fill: "#fff" }), marks, key);
}

// `onSystem` hears of the system that the reader picks in the legend, or of null.
// `highlight` takes the set of modules that are not to fade, and the system that is chosen.
export function drawMap(onSystem) {
  const tip = el("div", { class: "tip", hidden: "" });
  const marks = new Map(modules.map((module) => [module, drawMark(module, tip)]));
  const captions = drawCaptions();
  const frame = {
    class: "map",
    viewBox: `0 0 ${data.frame.join(" ")}`,
    "font-family": FONT,
    role: "group",
    "aria-label": "Map of the modules; the table lists the same",
  };
  const drawing = svg(
    "svg",
    frame,
    modules.map(drawTie),
    [...marks.values()],
    [...captions.values()],
  );
  const systemKeys = legend(onSystem);
  const saving = el(
    "div",
    { class: "bar" },
    pictureButtons("map", () => forPaper(drawing)),
  );
  const view = el(
    "div",
    { class: "atlas" },
    el("div", null, drawing, trustKey(), saving),
    systemKeys.view,
    tip,
  );

  function highlight(shown, system) {
    systemKeys.show(system);
    for (const [module, part] of [...marks, ...captions]) {
      part.classList.toggle("faded", !shown.has(module));
    }
  }
  return { view, highlight };
}
