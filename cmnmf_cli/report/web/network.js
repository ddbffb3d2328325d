// The interactions among a module's members, on a circle. A node is a place in `module.genes`.
import { genes, sources, symbolOf } from "./data.js";
import { FONT, INK, el, note, svg } from "./dom.js";
import { clip, plural } from "./text.js";

// More symbols would not fit around the circle.
const MOST_NODES = 60;
// Distances from the centre: of the nodes, their symbols, and the points towards which edges bend.
const NODE_RADIUS = 140;
const SYMBOL_RADIUS = 149;
const BEND_RADIUS = 45;

function edgesOf(module) {
  const nodeOf = new Map(module.genes.map((gene, node) => [gene, node]));
  return module.genes.flatMap((gene, node) => {
    const partners = genes.laterPartners[gene].filter((partner) => nodeOf.has(partner));
    return partners.map((partner) => [node, nodeOf.get(partner)]);
  });
}

// A walk through the graph, which puts partners side by side.
function walkOrder(nodes, edges) {
  const visited = new Set();
  function visit(node) {
    if (!visited.has(node)) {
      visited.add(node);
      const partners = edges.filter((edge) => edge.includes(node)).flat();
      partners.forEach(visit);
    }
  }
  nodes.forEach(visit);
  return [...visited];
}

function drawNetwork(module, nodes, allEdges) {
  const edges = allEdges.filter((edge) => edge.every((node) => nodes.includes(node)));
  const order = walkOrder(nodes, edges);
  const angleOf = (node) => (2 * Math.PI * order.indexOf(node)) / order.length - Math.PI / 2;
  const pointOf = (node, radius) => [
    radius * Math.cos(angleOf(node)),
    radius * Math.sin(angleOf(node)),
  ];

  function drawEdge([first, second]) {
    const [x1, y1] = pointOf(first, BEND_RADIUS);
    const [x2, y2] = pointOf(second, BEND_RADIUS);
    const isWithinCore = first < module.core && second < module.core;
    return svg("path", {
      d: `M${pointOf(first, NODE_RADIUS)}Q${x1 + x2},${y1 + y2} ${pointOf(second, NODE_RADIUS)}`,
      fill: "none",
      stroke: "#2fa385",
      "stroke-width": isWithinCore ? 1.8 : 1,
      opacity: isWithinCore ? 0.9 : 0.45,
    });
  }

  function drawNode(node) {
    const [cx, cy] = pointOf(node, NODE_RADIUS);
    const isCore = node < module.core;
    // Symbols on the left are turned over, so that none is upside down.
    const isOnLeft = cx < -1;
    const degrees = (angleOf(node) * 180) / Math.PI + (isOnLeft ? 180 : 0);
    const style = {
      transform: `translate(${pointOf(node, SYMBOL_RADIUS)}) rotate(${degrees})`,
      y: 4,
      "text-anchor": isOnLeft && "end",
      "font-size": 11,
      "font-style": "italic",
      "font-weight": isCore ? 700 : 400,
    };
    return [
      svg("circle", { cx, cy, r: 4.5, fill: isCore ? INK : "#fff", stroke: INK }),
      svg("text", style, clip(symbolOf(module.genes[node]), 10)),
    ];
  }

  const frame = {
    class: "drawing",
    viewBox: "-215 -215 430 430",
    "font-family": FONT,
    role: "img",
    "aria-label": "The interactions listed below",
  };
  return svg("svg", frame, edges.map(drawEdge), order.map(drawNode));
}

export function interactions(module) {
  if (!sources.some((source) => source.termsAreGenes)) {
    return null;
  }
  const title = el("h3", null, "Interactions among members");
  const edges = edgesOf(module);
  const nodes = [...new Set(edges.flat())].sort((a, b) => a - b);
  if (nodes.length === 0) {
    return el("section", null, title, note("None."));
  }
  const pairs = edges.map((edge) => edge.map((node) => symbolOf(module.genes[node])).join("–"));
  return el(
    "section",
    null,
    title,
    note(
      `${plural(pairs.length, "interaction")} among ${nodes.length} of the ${module.genes.length} genes`,
      nodes.length > MOST_NODES && `, of which the first ${MOST_NODES} are drawn`,
      ". Core genes are filled.",
    ),
    drawNetwork(module, nodes.slice(0, MOST_NODES), edges),
    el("details", null, el("summary", null, "As a list"), pairs.join(", ")),
  );
}
