import escapeHtml from "escape-html";
import { pageOf } from "../../firmware/layout/page.js";
import type { PanelData } from "../target/panels.js";

export interface Figure {
  /** The picture's path from the page, in parts. A refused tag has none. */
  path?: string[];
  caption: string;
  details?: string;
  notes: string[];
}

export interface Section {
  panel: PanelData;
  summary: string;
  figures: Figure[];
}

/** Screen pixels to one of the panel's, in the enlarged picture. */
const ENLARGEMENT = 2;

const STYLE = `
body { font: 15px/1.4 system-ui, sans-serif; margin: 0 2rem 2rem; background: #eceae5; color: #1c1c1c }
form { position: sticky; top: 0; display: flex; flex-wrap: wrap; gap: .5rem 1.5rem; align-items: center;
  padding: .8rem 0; background: #eceae5 }
input[type=search] { font: inherit; padding: .4rem .6rem; width: min(24rem, 100%) }
figure { display: flex; flex-wrap: wrap; gap: 1rem 1.5rem; align-items: flex-start; margin: 0; padding: 1rem 0;
  border-top: 1px solid #c9c6bf; break-inside: avoid }
[hidden] { display: none }
img { outline: 1px solid #999 }
.enlarged { image-rendering: pixelated; max-width: 100%; height: auto }
figcaption { flex: 1 1 14rem; overflow-wrap: anywhere }
p { margin: .2rem 0 }
.note { color: #9a2a00 }
@media print { form, .enlarged { display: none } body { background: none } }`;

// Each word must be somewhere in a figure's text, whatever its case and accents.
const SCRIPT = `
const fold = (text) => text.normalize("NFKD").replace(/\\p{M}/gu, "").toLowerCase();
const { search, warned, count } = document.forms[0].elements;
const figures = [...document.querySelectorAll("figure")].map((figure) => [figure, fold(figure.textContent)]);
function filter() {
  const words = fold(search.value).split(/\\s+/);
  for (const [figure, text] of figures) {
    figure.hidden = !words.every((word) => text.includes(word)) || (warned.checked && !figure.querySelector(".note"));
  }
  count.value = figures.filter(([figure]) => !figure.hidden).length + " of " + figures.length;
}
document.forms[0].addEventListener("input", filter);
document.forms[0].addEventListener("submit", (event) => event.preventDefault());
filter();`;

function picturesHtml(path: string[], caption: string, panel: PanelData): string {
  const { width, height } = pageOf(panel);
  const source = `src="${escapeHtml(path.map(encodeURIComponent).join("/"))}" loading="lazy"`;
  const [across, down] = [width, height].map((pixels) => (pixels * panel.pitchMillimetres).toFixed(2));
  return (
    `<img class="true-size" ${source} style="width: ${across}mm; height: ${down}mm" alt="${escapeHtml(caption)}">` +
    `<img class="enlarged" ${source} width="${ENLARGEMENT * width}" height="${ENLARGEMENT * height}" alt="">`
  );
}

function figureHtml({ path, caption, details = "", notes }: Figure, panel: PanelData): string {
  const lines = [
    `<strong dir="auto">${escapeHtml(caption)}</strong>`,
    `<p dir="auto">${escapeHtml(details)}</p>`,
    ...notes.map((note) => `<p class="note">${escapeHtml(note)}</p>`),
  ];
  return `<figure>${path ? picturesHtml(path, caption, panel) : ""}<figcaption>${lines.join("\n")}</figcaption></figure>`;
}

function sectionHtml({ panel, summary, figures }: Section): string {
  const { width, height } = pageOf(panel);
  return `<h2>${escapeHtml(`${panel.id}: ${panel.description}, ${width}×${height}`)}</h2>
<p>${escapeHtml(summary)}</p>
${figures.map((figure) => figureHtml(figure, panel)).join("\n")}`;
}

/** A contact sheet: panel by panel, each tag at its true size and enlarged, beside its warnings. */
export function pageHtml(title: string, sections: Section[]): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
<h1>${escapeHtml(title)}</h1>
<p>The first picture of each tag is its true size in print, or on a screen of 96 pixels an inch.</p>
<form role="search">
<input type="search" name="search" aria-label="Search" placeholder="Name, SKU, price, barcode or warning">
<label><input type="checkbox" name="warned"> Only with warnings</label>
<output name="count"></output>
</form>
${sections.map(sectionHtml).join("\n")}
<script>${SCRIPT}</script>
</html>
`;
}
