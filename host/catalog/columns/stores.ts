// Exports that have a price for each store.
import { quote } from "../../errors.js";
import { BEFORE_TAX, COST, foldHeading, keyOf, MINOR_UNITS, type Heading } from "./headings.js";
import type { System } from "./systems.js";

export interface Store {
  name: string;
  price: Heading;
  /** Says whether the store sells a row. */
  sells?: Heading;
}

const PRICE_IN_BRACKETS = /^(?:price|preis|prix|precio) ?\[(.+)\]$/i;
const SELLS_IN_BRACKETS = /^(?:available for sale|disponible [^[]*(?:venta|vente)|[^[]*verfügbar[^[]*) ?\[(.+)\]$/i;

function storesIn(headings: Heading[], system: System | undefined): Store[] {
  const [price, sells] =
    system?.name === "Square" ? [/^price (.+)$/i, /^enabled (.+)$/i] : [PRICE_IN_BRACKETS, SELLS_IN_BRACKETS];
  const sellers = new Map(headings.map((heading) => [sells.exec(heading.text)?.[1], heading]));
  return headings.flatMap((heading) => {
    const name = price.exec(heading.text)?.[1];
    if (!name || heading.sign) return [];
    // `Price [net]` and `Price [per kg]` name no store, but a store may be called "Low Cost".
    const isOther = [COST, BEFORE_TAX, MINOR_UNITS, /^per |\bkg$/].some((words) => words.test(foldHeading(name)));
    return sellers.has(name) || !isOther ? [{ name, price: heading, sells: sellers.get(name) }] : [];
  });
}

/** All the file's stores, unless the user has named one, or has mapped a column to the price. */
export function chooseStores(
  headings: Heading[],
  system: System | undefined,
  mappedPrice: Heading | undefined,
  wanted: string | undefined,
): { chosen: Store[]; doubt?: string } {
  const stores = storesIn(headings, system);
  if (mappedPrice) {
    const chosen = stores.filter(({ price }) => price === mappedPrice);
    const isContrary = wanted !== undefined && !chosen.some(({ name }) => keyOf(name) === keyOf(wanted));
    return {
      chosen,
      doubt: isContrary ? "--store and --map price name different prices; give one of them" : undefined,
    };
  }
  if (wanted === undefined) return { chosen: stores };
  const chosen = stores.filter(({ name }) => keyOf(name) === keyOf(wanted));
  if (chosen.length > 0) return { chosen };
  const known =
    stores.length > 0 ? `its stores are ${stores.map(({ name }) => quote(name)).join(", ")}` : "it names none";
  return { chosen: stores, doubt: `it has no prices for the store ${quote(wanted)}; ${known}` };
}
