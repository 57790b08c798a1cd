import escapeHtml from "escape-html";
import { pageOf } from "../../firmware/raster/painter.js";
import type { PanelData } from "../target/panels.js";

export interface Figure {
  /** The picture's path from the page, in parts. A refused tag has none. */
  path?: string[];
  caption: string;
  notes: string[];
}

export interface Section {
  panel: PanelData;
  summary: string;
  figures: Figure[];
}

const STYLE = `
body { font: 15px/1.4 system-ui, sans-serif; margin: 2rem; background: #eceae5; color: #1c1c1c }
.tags { display: flex; flex-wrap: wrap; gap: 1.5rem; align-items: flex-start }
figure { margin: 0; max-width: 100% }
img { display: block; box-sizing: border-box; max-width: 100%; height: auto; image-rendering: pixelated;
  outline: 1px solid #999 }
figcaption { width: 0; min-width: max(100%, 12rem); margin-top: .4rem; overflow-wrap: anywhere }
.note { color: #9a2a00; margin: .2rem 0 }`;

function figureHtml({ path, caption, notes }: Figure, panel: PanelData): string {
  const { width, height } = pageOf(panel);
  const source = escapeHtml(path?.map(encodeURIComponent).join("/"));
  const image = path ? `<img src="${source}" width="${width}" height="${height}" alt="${escapeHtml(caption)}">` : "";
  const noteLines = notes.map((note) => `<p class="note">${escapeHtml(note)}</p>`).join("");
  return `<figure>${image}<figcaption>${escapeHtml(caption)}${noteLines}</figcaption></figure>`;
}

function sectionHtml({ panel, summary, figures }: Section): string {
  const { width, height } = pageOf(panel);
  return `<h2>${escapeHtml(`${panel.id}: ${panel.description}, ${width}×${height}`)}</h2>
<p>${escapeHtml(summary)}</p>
<div class="tags">
${figures.map((figure) => figureHtml(figure, panel)).join("\n")}
</div>`;
}

/** A page of tags, panel by panel. */
export function pageHtml(title: string, sections: Section[]): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
<h1>${escapeHtml(title)}</h1>
${sections.map(sectionHtml).join("\n")}
</html>
`;
}
