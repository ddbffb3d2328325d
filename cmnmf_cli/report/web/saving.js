// Handing text and drawings to the reader: as files, or on the clipboard.
import { button, el } from "./dom.js";

// Three times the screen's resolution suits print, and browsers refuse a much wider canvas.
const PNG_SCALE = 3;
const WIDEST_PNG = 16000;
const DOWNLOAD_MILLISECONDS = 60000;

function save(fileName, blob) {
  const address = URL.createObjectURL(blob);
  el("a", { href: address, download: fileName.replace(/[^\w.-]+/g, "_") }).click();
  setTimeout(() => URL.revokeObjectURL(address), DOWNLOAD_MILLISECONDS);
}

// A cell that a spreadsheet would run as a formula gets an apostrophe.
function safeCell(cell) {
  const oneLine = String(cell).replace(/[\t\r\n]/g, " ");
  return oneLine.replace(/^(?=[=+\-@])/, "'");
}

export function saveTable(fileName, rows) {
  const lines = rows.map((row) => `${row.map(safeCell).join("\t")}\n`);
  save(fileName, new Blob(lines, { type: "text/plain" }));
}

function markupOf(drawing) {
  return new XMLSerializer().serializeToString(drawing);
}

function saveSvg(stem, drawing) {
  save(`${stem}.svg`, new Blob([markupOf(drawing)], { type: "image/svg+xml" }));
}

function savePng(stem, drawing) {
  const { width, height } = drawing.viewBox.baseVal;
  const scale = Math.min(PNG_SCALE, WIDEST_PNG / width);
  const size = { width: Math.round(scale * width), height: Math.round(scale * height) };
  const image = new Image();
  image.onload = () => {
    const canvas = el("canvas", size);
    canvas.getContext("2d").drawImage(image, 0, 0, size.width, size.height);
    canvas.toBlob((blob) => save(`${stem}.png`, blob));
  };
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(markupOf(drawing))}`;
}

// `draw` gives the drawing as it is when a button is pressed.
export function pictureButtons(stem, draw) {
  return [
    button("Save as SVG", () => saveSvg(stem, draw())),
    button("Save as PNG", () => savePng(stem, draw())),
  ];
}

export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Some browsers keep the clipboard from a local file.
    const focused = document.activeElement;
    const field = document.body.appendChild(el("textarea", null, text));
    field.select();
    document.execCommand("copy");
    field.remove();
    focused.focus();
  }
}
