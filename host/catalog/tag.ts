import type { Tag } from "../../firmware/api.js";
import { remembered } from "../remembered.js";
import type { Product } from "./products/product.js";
import { clipText } from "./values/cells.js";
import { decimalsOf, formatMoney } from "./values/money.js";
import { pricePerUnit } from "./values/quantity.js";

const LONGEST_BRAND = 60;

/** The brand and the pack's size, each unless the name gives it. */
function brandLine({ name, brand = "", quantity, isSoldByWeight }: Product): string | undefined {
  const squeeze = (text: string): string => text.toLowerCase().replace(/\s/g, "").replaceAll("×", "x");
  const parts = [clipText(brand, LONGEST_BRAND), isSoldByWeight ? undefined : quantity?.text];
  const squeezed = squeeze(name);
  return parts.filter((part) => part && !squeezed.includes(squeeze(part))).join(" · ") || undefined;
}

const percentFormat = remembered(
  (locale: string) => new Intl.NumberFormat(locale, { style: "unit", unit: "percent", numberingSystem: "latn" }),
);

/** A percentage is rounded down, so that it never claims too much. Under one per cent, the amount is given. */
function savingOf(price: bigint, wasPrice: bigint, write: (amount: bigint) => string, locale: string): string {
  const percent = (100n * (wasPrice - price)) / wasPrice;
  return `-${
    percent > 0n
      ? percentFormat(locale)
          .format(percent)
          .replace(/\p{Cf}/gu, "")
      : write(wasPrice - price)
  }`;
}

/** Formats a product for display. The default locale is fixed, so that a file gives the same tags on any computer. */
export function tagOf(product: Product, locale: string = "en"): Tag {
  const { price, wasPrice, currency, quantity, isSoldByWeight } = product;
  const write = (amount: bigint | number): string => formatMoney(BigInt(amount), currency, locale);
  const isRegular = product.layout === "regular";
  const identity = {
    // A size such as "500 g" stays on one line.
    name: product.name.replace(/(?<=\d) (?=[a-zа-я]{1,2}(?: |$))/gi, "\xa0"),
    brand: brandLine(product),
    description: product.description,
    barcode: product.barcode,
    qr: product.qr,
    layout: isRegular ? undefined : product.layout,
  };
  if (product.notice && !isRegular) return { ...identity, notice: product.notice };
  const isOffer = !isRegular && wasPrice !== undefined && wasPrice > price;
  const per = isSoldByWeight ? `/${quantity!.text}` : undefined;
  const unitPrice = quantity && `${write(pricePerUnit(price, quantity))}/${quantity.unit}`;
  const written = write(price);
  // A spread would take several times as long as all the rest.
  return Object.assign(identity, {
    price: written,
    decimals: decimalsOf(currency) === 3 ? "3" : undefined,
    per,
    unitPrice: unitPrice === written + per ? undefined : unitPrice,
    wasPrice: isOffer ? write(wasPrice) : undefined,
    saving: isOffer ? savingOf(BigInt(price), BigInt(wasPrice), write, locale) : undefined,
    deal: isRegular ? undefined : product.deal,
  });
}
