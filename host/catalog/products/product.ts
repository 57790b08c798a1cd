import type { Quantity } from "../values/quantity.js";
import type { Period } from "./periods.js";

/** One row, or a row's sale. With `starts` or `ends` it holds only then, and `planOf` tells what a shelf shows. */
export interface Product extends Period {
  row: number;
  sku: string;
  name: string;
  brand?: string;
  description?: string;
  /** In whole minor units. */
  price: number;
  currency: string;
  wasPrice?: number;
  deal?: string;
  notice?: string;
  quantity?: Quantity;
  /** Then `quantity` is what the price buys, and not the size of a pack. */
  isSoldByWeight?: boolean;
  /** A UPC-A has its 13-digit form. */
  barcode?: string;
  qr?: string;
  /** "regular", or a layout of the user's own. The others follow from the fields. */
  layout?: string;
  /** The text of the second page. */
  details?: string;
}
