import { readCatalog } from "../../host/catalog/catalog.js";
import { scratchFile } from "./scratch.js";

/** 1 March 2027, UTC. */
export const NOW = Date.UTC(2027, 2, 1) / 1000;
export const USUAL = { currency: "EUR", timeZone: "UTC", now: NOW };

export function readContent(content, options) {
  return readCatalog(scratchFile("products", content), { ...USUAL, ...options });
}

/** Each product's price, then each problem, as short texts. */
function outcomeOf({ products, problems }) {
  return [
    ...products.map(({ sku, price }) => `${sku} ${price}`),
    ...problems.map(({ row, column, message }) => `${row} ${column}: ${message}`),
  ].join("\n");
}

export const outcome = (content, options) => outcomeOf(readContent(content, options));
