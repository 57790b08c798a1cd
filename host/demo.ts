// `npm start`: the example products, drawn by a real image on each modelled panel.
import { join } from "node:path";
import { buildImage, writeImage } from "./build/image.js";
import { tagOf } from "./catalog/tag.js";
import { readCatalogAloud, tellFailure } from "./cli/messages.js";
import { ownPath, writeOutput } from "./files.js";
import { createFileNamer } from "./picture/file-names.js";
import { pageHtml, type Figure, type Section } from "./picture/page.js";
import { toPng } from "./picture/picture.js";
import { failuresOf, simulateTag } from "./simulator/simulate.js";
import { loadBoard } from "./target/boards.js";
import { loadPanel, panelIds } from "./target/panels.js";

const OUT = "out";
const board = loadBoard("mdbt42q");
const idWidth = Math.max(...panelIds().map(({ length }) => length));
const products = ["products.csv", "offers.csv"].flatMap(
  (file) => readCatalogAloud(ownPath("examples", file), {}).products,
);

async function showAll(panelId: string): Promise<Section> {
  const image = await buildImage(board, loadPanel(panelId));
  writeImage(image, join(OUT, panelId));
  const nameFile = createFileNamer();
  const figures: Figure[] = [];
  for (const product of products) {
    const { glass, report } = await simulateTag(image, tagOf(product));
    const name = `${nameFile(product.sku)}.png`;
    writeOutput(join(OUT, panelId), name, toPng(glass));
    const notes = failuresOf(report);
    for (const note of notes) tellFailure(`${panelId}, ${product.sku}: ${note}`);
    figures.push({ path: [panelId, name], caption: product.sku, notes });
  }
  const clean = figures.filter(({ notes }) => notes.length === 0).length;
  const summary = `${image.storageBytes} bytes of Storage on ${board.id}; ${clean} of ${figures.length} tags shown with no violation`;
  console.log(`${panelId.padEnd(idWidth)}  ${summary}`);
  return { panel: image.panel, summary, figures };
}

const sections: Section[] = [];
for (const panelId of panelIds()) sections.push(await showAll(panelId));
writeOutput(OUT, "index.html", pageHtml("shelfink: the firmware on simulated panels", sections));
console.log(`Open ${join(OUT, "index.html")}`);
