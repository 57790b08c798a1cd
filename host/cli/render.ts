import { basename, join } from "node:path";
import type { ReadOptions } from "../catalog/catalog.js";
import { tagOf } from "../catalog/tag.js";
import { ShelfinkError } from "../errors.js";
import { writeOutput } from "../files.js";
import { createFileNamer } from "../picture/file-names.js";
import { pageHtml, type Figure } from "../picture/page.js";
import { toPng, type Picture } from "../picture/picture.js";
import { renderTag } from "../picture/render.js";
import { loadPanel, rotatePanel } from "../target/panels.js";
import { describeRemark, readCatalogAloud, tellFailure, tellIfBarsAreLeftOff } from "./messages.js";

export function render(file: string, options: ReadOptions & { panel: string; out: string; rotation?: number }): void {
  const panel = rotatePanel(loadPanel(options.panel), options.rotation);
  const { products, problems, warnings } = readCatalogAloud(file, options);
  tellIfBarsAreLeftOff(products, panel);
  const notesByRow = new Map<number, string[]>();
  for (const remark of [...problems, ...warnings]) {
    notesByRow.set(remark.row, [...(notesByRow.get(remark.row) ?? []), describeRemark(remark)]);
  }
  const nameFile = createFileNamer();

  const figures = products.map((product): Figure => {
    const caption = `${product.sku}: ${product.name}`;
    const notes = notesByRow.get(product.row) ?? [];
    let picture: Picture;
    try {
      picture = renderTag(tagOf(product, options.locale), panel);
    } catch (error) {
      if (!(error instanceof ShelfinkError)) throw error;
      const refusal = describeRemark({ row: product.row, column: null, message: error.message });
      tellFailure(refusal);
      return { caption, notes: [refusal, ...notes] };
    }
    const name = `${nameFile(product.sku)}.png`;
    writeOutput(options.out, name, toPng(picture));
    return { path: [name], caption, notes };
  });

  const summary = `Tags drawn: ${figures.filter(({ path }) => path).length}`;
  writeOutput(options.out, "index.html", pageHtml(basename(file), [{ panel, summary, figures }]));
  console.log(`${summary}. Open ${join(options.out, "index.html")}`);
}
