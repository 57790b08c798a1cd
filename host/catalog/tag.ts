import type { Tag } from "../../firmware/api.js";
import type { Product } from "./catalog.js";
import { formatMoney } from "./money.js";
import { pricePerUnit } from "./quantity.js";

/** Formats a product for display. The default locale is fixed, so that a file gives the same tags on any computer. */
export function tagOf({ name, price, currency, quantity, barcode }: Product, locale: string = "en"): Tag {
  const unitPrice = quantity && `${formatMoney(pricePerUnit(price, quantity), currency, locale)}/${quantity.unit}`;
  // A size such as "500 g" stays on one line.
  return {
    name: name.replace(/(?<=\d) (?=[a-z]{1,2}(?: |$))/gi, "\xa0"),
    price: formatMoney(BigInt(price), currency, locale),
    unitPrice,
    barcode,
  };
}
