import { basename, join } from "node:path";
import type { Tag } from "../../firmware/api.js";
import type { ReadOptions } from "../catalog/catalog.js";
import { tagOf } from "../catalog/tag.js";
import { ShelfinkError } from "../errors.js";
import { writeOutput } from "../files.js";
import { loadFont } from "../fonts/typeface.js";
import { createFileNamer } from "../picture/file-names.js";
import { pageHtml, type Figure } from "../picture/page.js";
import { toPng } from "../picture/picture.js";
import { paintItems } from "../picture/render.js";
import { loadLayouts } from "../tags/custom-layout.js";
import { layOutPrepared } from "../tags/lay-out.js";
import { layoutFaults } from "../tags/layout-faults.js";
import { prepareTag } from "../tags/prepare.js";
import { loadPanel, rotatePanel } from "../target/panels.js";
import { describeRemark, readCatalogAloud, tell, tellFailure } from "./messages.js";

interface RenderOptions extends ReadOptions {
  panel: string;
  out: string;
  rotation?: number;
  font?: string[];
  layout?: string[];
}

export async function render(file: string, options: RenderOptions): Promise<void> {
  const panel = rotatePanel(loadPanel(options.panel), options.rotation);
  const fonts = options.font?.map(loadFont);
  const layouts = await loadLayouts(options.layout);
  const { products, problems, warnings } = readCatalogAloud(file, options);
  const nameFile = createFileNamer();
  // Every row with a remark gets a place on the sheet, with or without a tag.
  const figures = new Map<number, Figure>();
  const figureOf = (row: number): Figure =>
    figures.get(row) ?? figures.set(row, { caption: `Row ${row}`, notes: [] }).get(row)!;
  for (const remark of [...problems, ...warnings]) figureOf(remark.row).notes.push(describeRemark(remark));

  const draw = (tag: Tag, sku: string, figure: Figure, note: (message: string) => string): void => {
    const prepared = prepareTag(tag, panel, { fonts, layouts });
    for (const warning of prepared.warnings) tell(`warning: ${note(warning)}`);
    const items = layOutPrepared(prepared.tag, panel, layouts);
    for (const fault of layoutFaults(items, panel)) tellFailure(note(fault));
    figure.path = [`${nameFile(sku)}.png`];
    writeOutput(options.out, figure.path[0], toPng(paintItems(items, panel)));
  };
  for (const product of products) {
    const figure = figureOf(product.row);
    const tag = tagOf(product, options.locale);
    figure.caption = `${product.sku}: ${product.name}`;
    figure.details = [tag.price ?? tag.notice, tag.brand, tag.barcode].filter(Boolean).join(" · ");
    const note = (message: string): string => {
      figure.notes.push(describeRemark({ row: product.row, column: null, message }));
      return figure.notes.at(-1)!;
    };
    try {
      draw(tag, product.sku, figure, note);
    } catch (error) {
      if (!(error instanceof ShelfinkError) || figure.path) throw error;
      tellFailure(note(error.message));
    }
  }

  const inOrder = [...figures].sort(([first], [second]) => first - second).map(([, figure]) => figure);
  const summary = `Tags drawn: ${inOrder.filter(({ path }) => path).length}`;
  writeOutput(options.out, "index.html", pageHtml(basename(file), [{ panel, summary, figures: inOrder }]));
  console.log(`${summary}. Open ${join(options.out, "index.html")}`);
}
