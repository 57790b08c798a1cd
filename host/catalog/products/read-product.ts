// From one row to what it says of a product.
import { quote, ShelfinkError } from "../../errors.js";
import { remembered } from "../../remembered.js";
import type { Column, MoneyColumn } from "../columns/fields.js";
import type { System } from "../columns/systems.js";
import type { Row } from "../table/rows.js";
import { isOneDigitShort, parseBarcode } from "../values/barcodes.js";
import { clipText, parseLink, parseSku, parseText } from "../values/cells.js";
import {
  isAtMidnight,
  isInLabelCalendar,
  parseAnyInstant,
  requireInLabelCalendar,
  type Calendar,
} from "../values/dates.js";
import { inUnit, parseQuantity, parseSellingUnit, pricePerUnit, type Quantity } from "../values/quantity.js";
import { isGiven, type Amounts } from "./amounts.js";
import type { Period } from "./periods.js";
import type { Product } from "./product.js";
import type { Findings } from "./remarks.js";
import { RowReader } from "./row-reader.js";

/** What all the rows of one file share. */
interface Context {
  amounts: Amounts;
  calendar?: Calendar;
  system?: System;
  qr?: string;
  now: number;
}

/** The built-in layouts, by their spellings without punctuation, with the column that each needs. */
const LAYOUT_NEEDS = new Map<string, Column | undefined>([
  ["offer", "was_price"],
  ["multibuy", "deal"],
  ["weight", undefined],
  ["soldbyweight", undefined],
  ["notice", undefined],
]);
const USUAL_NOTICE = "Out of stock";

function requireUnitPrice(price: number, size: Quantity, text: string): Quantity {
  if (pricePerUnit(price, size) === 0n) throw new ShelfinkError(`${quote(text)} makes it round to zero`);
  return size;
}

/** Gives a row's product, then its sale if that has dates of its own; or nothing for a bad row. */
export function createProductReader(context: Context, findings: Findings): (row: Row) => Product[] {
  const { amounts, calendar, now } = context;
  // Files repeat a few dates and sizes many times, and these are slow to read.
  const [startAt, endAt] = (["starts", "ends"] as const).map((edge) =>
    remembered((text: string) => parseAnyInstant(text, edge, calendar!)),
  );
  const isMidnight = remembered((text: string) => isAtMidnight(text, calendar!));
  const sizeOf = remembered((text: string) => parseQuantity(text, amounts.numberLocale));

  function readPeriod(
    reader: RowReader,
    first: Column,
    last: Column,
    check: (seconds: number, text: string) => number,
  ): Period {
    const { cells } = reader.row;
    const starts = reader.given(first, (text) => check(startAt(text), text));
    const ends = reader.given(last, (text) => check(endAt(text), text));
    if (starts !== undefined && ends !== undefined && ends <= starts)
      reader.refuse(last, `${quote(cells[last])} is not after the start, ${quote(cells[first])}: correct one of them`);
    else if (ends && isMidnight(cells[last]))
      reader.warn(last, `${quote(cells[last])} is when that day begins: leave the time out to include the day`);
    return { starts, ends };
  }

  /** Exports keep sales that are long over, and end others in a year such as 2099. */
  function readSalePeriod(reader: RowReader): Period | "over" {
    const { starts, ends } = readPeriod(reader, "sale_starts", "sale_ends", (seconds) => seconds);
    if (ends !== undefined && ends <= now) return "over";
    const isHeld = (seconds: number | undefined): boolean => seconds !== undefined && isInLabelCalendar(seconds);
    if (starts !== undefined && starts > now)
      reader.required("sale_starts", (text) => requireInLabelCalendar(starts, text));
    return { starts: isHeld(starts) ? starts : undefined, ends: isHeld(ends) ? ends : undefined };
  }

  function withSale(reader: RowReader, regular: Product, price: number): Product[] {
    const { cells } = reader.row;
    const period = readSalePeriod(reader);
    if (period === "over" || price === regular.price) return [regular];
    if (price > regular.price) {
      // WooCommerce passes over such a sale. Elsewhere it may be the selling price, and the other the cost.
      const message = `${quote(cells.sale_price)} is above the price, ${quote(cells.price)}`;
      if (context.system?.name === "WooCommerce") reader.warn("sale_price", `${message}, so it is not shown`);
      else
        reader.refuse("sale_price", `${message}: correct it, or name the selling price with --map price="My column"`);
      return [regular];
    }
    const sale = { ...regular, price, wasPrice: regular.price };
    if (period.starts === undefined && period.ends === undefined) return [sale];
    if (cells.starts || cells.ends)
      reader.refuse("sale_price", "has dates, and so has its row: give the sale a row of its own");
    return [regular, { ...sale, ...period }];
  }

  function readSize(reader: RowReader, price: number, isSoldByWeight: boolean): Quantity | undefined {
    const { cells } = reader.row;
    const size = isSoldByWeight
      ? reader.required("quantity", (text) => parseSellingUnit(text, amounts.numberLocale))
      : cells.quantity
        ? reader.spare("quantity", (text) => requireUnitPrice(price, sizeOf(text), text), "no unit price: ")
        : undefined;
    if (!size || !cells.unit_price_per) return size;
    const readUnit = (text: string): Quantity => requireUnitPrice(price, inUnit(size, text), text);
    return reader.spare("unit_price_per", readUnit, `the unit price is per ${size.unit}: `) ?? size;
  }

  function readCodes(reader: RowReader): Pick<Product, "sku" | "barcode" | "qr"> {
    const { cells, number } = reader.row;
    const barcode = cells.barcode ? reader.spare("barcode", parseBarcode, "", "problems") : undefined;
    if (barcode && isOneDigitShort(cells.barcode))
      reader.warn(
        "barcode",
        `${quote(cells.barcode)} has lost its leading zero, which is put back: the check digit agrees`,
      );
    const sku = reader.given("sku", parseSku) || barcode || cells.id || `row-${number}`;
    const readLink = (text: string): string => (text ? parseLink(text) : parseLink(context.qr!, { sku, barcode }));
    return { sku, barcode, qr: cells.qr || context.qr ? reader.spare("qr", readLink, "no QR code: ") : undefined };
  }

  return (row) => {
    const reader = new RowReader(row, findings);
    const { cells } = row;
    if (row.damage) {
      reader.refuse(null, row.damage);
      return [];
    }
    reader.reportFaults();
    const name = reader.required("name", parseText);
    const currency = reader.required("currency", () => amounts.currencyOf(row));
    if (!currency) return [];
    const readAmount = (column: MoneyColumn): number | undefined =>
      reader.required(column, () => amounts.read(row, column, currency));
    const price = readAmount("price");
    const wasPrice = isGiven(row, "was_price") ? readAmount("was_price") : undefined;
    // There a sale price of zero gives the product away.
    const hasSale = context.system?.name === "WooCommerce" ? !!cells.sale_price : isGiven(row, "sale_price");
    const salePrice = hasSale ? readAmount("sale_price") : undefined;
    if (!name || !price || reader.isBad) return [];

    const layout = cells.layout && cells.layout.toLowerCase().replace(/[^a-z]/g, "");
    const isSoldByWeight = /^(soldby)?weight$/.test(layout) || /^(\/|per\b|(kg|lb)$)/i.test(cells.quantity);
    const deal = reader.given("deal", parseText);
    const notice = reader.given("notice", parseText) ?? (layout === "notice" ? USUAL_NOTICE : undefined);
    const { starts, ends } = readPeriod(reader, "starts", "ends", requireInLabelCalendar);
    if (reader.isBad) return [];

    const quantity = readSize(reader, Math.min(price, salePrice ?? price), isSoldByWeight);
    const { sku, barcode, qr } = readCodes(reader);
    if (wasPrice && wasPrice <= price) reader.warn("was_price", "is not above the price, so the tag shows no offer");
    const needed = LAYOUT_NEEDS.get(layout);
    if (needed && !cells[needed] && !(salePrice && needed === "was_price"))
      reader.warn("layout", `${quote(cells.layout)} needs the column ${needed}, so the tag is a regular one`);
    const product: Product = {
      row: row.number,
      sku,
      name,
      brand: reader.spare("brand", clipText),
      description: reader.spare("description", clipText),
      price,
      currency,
      wasPrice,
      deal,
      notice,
      quantity,
      isSoldByWeight,
      barcode,
      qr,
      layout: layout === "regular" ? layout : LAYOUT_NEEDS.has(layout) ? undefined : cells.layout || undefined,
      details: reader.spare("details", clipText),
      starts,
      ends,
    };
    const products = salePrice ? withSale(reader, product, salePrice) : [product];
    return reader.isBad ? [] : products;
  };
}
