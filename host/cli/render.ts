import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { describeRemark, type Product, type ReadOptions } from "../catalog/catalog.js";
import { planOfRows } from "../catalog/plan.js";
import { groupBy } from "../catalog/products/skus.js";
import { currentSeconds } from "../catalog/time-zone.js";
import { ShelfinkError } from "../errors.js";
import { writeOutput } from "../files.js";
import { loadFont } from "../fonts/typeface.js";
import { createFileNamer } from "../picture/file-names.js";
import { pageHtml, type Figure } from "../picture/page.js";
import { toPng } from "../picture/picture.js";
import { paintItems } from "../picture/render.js";
import { viewsOf } from "../picture/views.js";
import { loadLayouts } from "../tags/custom-layout.js";
import { layOutContent } from "../tags/lay-out.js";
import { layoutFaults } from "../tags/layout-faults.js";
import { preparePlan } from "../tags/prepare-plan.js";
import { loadPanel, rotatePanel } from "../target/panels.js";
import { readCatalogAloud, tell, tellFailure, tellOfLayouts } from "./messages.js";
import { repeatOnChange } from "./watch.js";

interface RenderOptions extends ReadOptions {
  panel: string;
  out: string;
  rotation?: number;
  font?: string[];
  layout?: string[];
  watch?: boolean;
}

async function renderOnce(file: string, options: RenderOptions): Promise<void> {
  const panel = rotatePanel(loadPanel(options.panel), options.rotation);
  const fonts = options.font?.map(loadFont);
  const layouts = await loadLayouts(options.layout);
  const now = currentSeconds();
  const { products, problems, warnings, timeZone } = readCatalogAloud(file, { ...options, now });
  tellOfLayouts(products, layouts);
  const bySku = groupBy(products, ({ sku }) => sku);
  const nameFile = createFileNamer();
  // Every row with a remark gets a place on the sheet, with or without a tag. A product's place is its first row's.
  const places = new Map(products.map(({ row, sku }) => [row, bySku.get(sku)![0].row]));
  const figures = new Map<number, Figure[]>();
  const figuresOf = (row: number): Figure[] =>
    figures.get(row) ?? figures.set(row, [{ caption: `Row ${row}`, notes: [] }]).get(row)!;
  for (const remark of [...problems, ...warnings])
    figuresOf(places.get(remark.row) ?? remark.row)[0].notes.push(describeRemark(remark));

  const draw = (rows: Product[], own: Figure[], note: (message: string) => string): void => {
    const [{ sku, name }] = rows;
    own[0].caption = `${sku}: ${name}`;
    const plan = planOfRows(rows, { locale: options.locale, now }, timeZone);
    const views = viewsOf(plan, now, timeZone);
    own[0].details = views[0].details;
    const prepared = preparePlan(plan, panel, { fonts, layouts });
    for (const warning of prepared.warnings) tell(`warning: ${note(warning)}`);
    const displayLists = layOutContent(prepared.tag, prepared.options, panel, layouts);
    const stem = nameFile(sku);
    for (const [index, { place, suffix, details }] of views.entries()) {
      const items = displayLists[place]!;
      for (const fault of layoutFaults(items, panel)) tellFailure(note(fault));
      const path = [`${stem}${suffix}.png`];
      own[index] = { caption: own[0].caption, notes: own[index]?.notes ?? [], details, path };
      writeOutput(options.out, path[0], toPng(paintItems(items, panel)));
    }
  };
  const claimed = new Set<number>();
  const siblings: [number, Figure[]][] = [];
  for (const rows of bySku.values()) {
    // The variants of a product in JSON share its row.
    const own: Figure[] = claimed.has(rows[0].row) ? [{ caption: "", notes: [] }] : figuresOf(rows[0].row);
    if (claimed.has(rows[0].row)) siblings.push([rows[0].row, own]);
    claimed.add(rows[0].row);
    const note = (message: string): string => {
      own[0].notes.push(describeRemark({ row: rows[0].row, column: null, message }));
      return own[0].notes.at(-1)!;
    };
    try {
      draw(rows, own, note);
    } catch (error) {
      if (!(error instanceof ShelfinkError) || own[0].path) throw error;
      tellFailure(note(error.message));
    }
  }

  const inOrder = [...figures, ...siblings].sort(([first], [second]) => first - second).flatMap(([, own]) => own);
  const summary = `Tags drawn: ${inOrder.filter(({ path }) => path).length}`;
  writeOutput(options.out, "index.html", pageHtml(basename(file), [{ panel, summary, figures: inOrder }]));
  console.log(`${summary}. Open ${join(options.out, "index.html")}`);
}

export function render(file: string, options: RenderOptions): Promise<void> {
  const { watch, panel, layout = [], font = [] } = options;
  if (!watch) return renderOnce(file, options);
  const isOwnPanel = existsSync(panel);
  // No change to a file would mend the name of a panel.
  if (!isOwnPanel) loadPanel(panel);
  return repeatOnChange([file, ...layout, ...font, ...(isOwnPanel ? [panel] : [])], () => renderOnce(file, options));
}
