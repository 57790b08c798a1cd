import { quote, UsageError } from "../errors.js";
import * as bindings from "../shop/bindings.js";
import { describeLabel } from "../shop/names.js";
import { Shop } from "../shop/shop.js";
import { tell } from "./messages.js";
import { printRows } from "./print-rows.js";

interface BindFlags {
  shop?: string;
  file?: string;
}

export async function bind(label: string | undefined, sku: string | undefined, flags: BindFlags): Promise<void> {
  if (flags.file ? label !== undefined : sku === undefined) throw new UsageError("give a label and a SKU, or --file");
  const shop = Shop.open(flags.shop);
  const warn = (message: string): void => tell(`warning: ${message}`);
  const given = flags.file ? bindings.readBindings(flags.file, warn) : [{ label: label!, sku }];
  const bound = await bindings.bind(shop, given);
  printRows(bound.map((one) => [describeLabel(one), quote(one.sku!), "shown from the next push"]));
}

export async function unbind(names: string[], flags: BindFlags): Promise<void> {
  const given = names.map((label) => ({ label }));
  const unbound = await bindings.bind(Shop.open(flags.shop), given);
  printRows(unbound.map((one) => [describeLabel(one), one.sent?.product ? "white from the next push" : "unbound"]));
}

export async function forget(names: string[], flags: BindFlags): Promise<void> {
  const forgotten = await bindings.forget(Shop.open(flags.shop), names);
  printRows(forgotten.map((one) => [describeLabel(one), "forgotten"]));
  for (const one of forgotten.filter(({ sent }) => sent?.product))
    tell(`warning: ${describeLabel(one)} keeps its last price: take it off the shelf`);
}
