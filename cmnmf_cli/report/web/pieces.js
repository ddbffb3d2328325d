// The pieces that show a module, a gene or a disease anywhere on the page.
import { canJudgeSupport, diseaseName, diseases, genes, symbolOf } from "./data.js";
import { between, el } from "./dom.js";
import { diseaseAddress, outwardLink } from "./providers.js";
import { systemMark, systemOf } from "./systems.js";
import { firstFew, percent } from "./text.js";

export const GENE_HASH = "#gene-";
export const MODULE_HASH = "#module-";

export function aside(...content) {
  return el("span", { class: "share" }, content);
}

// A link to the view of a gene, which need not be one of the fit.
export function linkToGene(id, symbol) {
  return el("a", { href: GENE_HASH + encodeURIComponent(id), class: "genes" }, symbol || id);
}

export function geneLink(gene) {
  return linkToGene(genes.ids[gene], symbolOf(gene));
}

export function geneLinks(geneList, most = Infinity) {
  const links = between(geneList.slice(0, most).map(geneLink), ", ");
  return [links, geneList.length > most && ` and ${geneList.length - most} more`];
}

export function geneNames(symbols, most = 6) {
  return el("span", { class: "genes" }, firstFew(symbols, most));
}

export function diseaseLink(disease) {
  return outwardLink(diseaseAddress(diseases.ids[disease]), diseaseName(disease));
}

export function moduleHash(module) {
  return MODULE_HASH + encodeURIComponent(module.id);
}

export function moduleLink(module) {
  const link = el("a", { href: moduleHash(module), class: "name" }, module.name);
  return [systemMark(systemOf(module)), link, " ", aside(module.id)];
}

export function labelOf(module) {
  if (module.label.length === 0) {
    return "No leading phenotype";
  }
  const terms = module.label.map(([name, share]) =>
    share === null ? name : [name, " ", aside(percent(share))],
  );
  return between(terms, " · ");
}

// The supporting sources. They are ticked if they are enough, so that colour alone tells nothing.
export function supportOf(module) {
  if (!canJudgeSupport) {
    return null;
  }
  const names = module.supported_by.join(", ");
  if (module.isSupported) {
    return el("span", { class: "supported" }, `✓ ${names}`);
  }
  const without = module.canBeJudged ? "none" : "not judged";
  return el("span", { class: "soft" }, names ? `${names} only` : without);
}

export function cautionsOf(module) {
  return module.caution.map((caution) =>
    el("div", { class: "caution" }, el("b", null, "! "), caution),
  );
}

// Its disease and its function, but for the one that its name already gives.
export function subtitleOf(module) {
  const name = module.name.toLowerCase();
  const titles = [diseases.names[module.disease], module.function];
  const others = titles.filter((title) => title && !name.startsWith(title.toLowerCase()));
  return others.length > 0 && el("div", { class: "share subtitle" }, others.join(" · "));
}

export function moduleCell(module) {
  return [moduleLink(module), subtitleOf(module), cautionsOf(module)];
}

// Columns of a grid that say which module a row is about, and how far to believe it.
export function moduleColumns(moduleOfRow) {
  const columns = [
    { title: "Module", cell: (row) => moduleCell(moduleOfRow(row)), kind: "module" },
  ];
  if (canJudgeSupport) {
    columns.push({
      title: "Support",
      cell: (row) => supportOf(moduleOfRow(row)),
      kind: "optional",
    });
  }
  return columns;
}
