import type { Tag } from "../../firmware/api.js";
import { quote, ShelfinkError } from "../errors.js";
import { describeRemark, type Catalog, type Product } from "./catalog.js";
import { indexAtTime, isDated, type Period } from "./products/periods.js";
import { scheduleOf } from "./products/schedule.js";
import { tagOf } from "./tag.js";

/** All that one label is to show. Each tag is complete. */
export interface Plan {
  /** Shown when nothing in the schedule holds. */
  tag: Tag;
  /** Where several hold, the last is shown. */
  schedule: (Tag & Period)[];
  page?: Tag;
}

export interface PlanOptions {
  locale?: string;
  /** In seconds since 1970. What is over by then is left out. */
  now: number;
}

/** A label cannot take these off a tag, so a row that leaves them empty has the regular row's. */
function withIdentity(product: Product, regular: Product): Product {
  const { brand = regular.brand, description = regular.description, barcode = regular.barcode } = product;
  return { ...product, brand, description, barcode, qr: product.qr ?? regular.qr };
}

/** The plan for the rows of one SKU. */
export function planOfRows(rows: Product[], { locale, now }: PlanOptions, timeZone: string | undefined): Plan {
  if (!Number.isFinite(now)) throw new ShelfinkError("now must be a time, in seconds since 1970");
  const { regular, coming, details, problems } = scheduleOf(rows, now, timeZone);
  if (problems.length > 0) throw new ShelfinkError(describeRemark(problems[0]));
  const base = withIdentity(regular, rows.find((row) => !isDated(row)) ?? regular);
  const tag = tagOf(base, locale);
  const schedule = coming.map((row) => {
    const own = tagOf(withIdentity(row, base), locale);
    // The regular tag's line may state the size of another pack.
    const brand = own.brand ?? (tag.brand && (row.quantity?.text ?? tag.brand));
    const { starts, ends } = row;
    return { ...own, brand, ...(starts && { starts }), ...(ends && { ends }) };
  });
  if (!details) return { tag, schedule };
  return { tag, schedule, page: tagOf({ ...base, notice: details, layout: undefined }, locale) };
}

/** A product's regular tag, its coming ones and its second page. Throws where its price would be in doubt. */
export function planOf(catalog: Catalog, sku: string, options: PlanOptions): Plan {
  const rows = catalog.products.filter((product) => product.sku === sku);
  if (rows.length > 0) return planOfRows(rows, options, catalog.timeZone);
  const cause = catalog.withheld.includes(sku) ? ": one of its rows has a problem" : "";
  throw new ShelfinkError(`the file has no product ${quote(sku)} that can be shown${cause}`);
}

/** What the shelf shows at one time, from the plan's `now` on. */
export function tagAtTime(plan: Plan, seconds: number): Tag {
  const tag = { ...(plan.schedule[indexAtTime(plan.schedule, seconds)] ?? plan.tag) };
  delete tag.starts;
  delete tag.ends;
  return tag;
}
