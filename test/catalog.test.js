import { describe, expect, test } from "vitest";
import { readCatalog } from "../host/catalog/catalog.js";
import { parsePrice } from "../host/catalog/money.js";
import { tagOf } from "../host/catalog/tag.js";
import { scratchFile } from "./helpers.js";

const read = (content, options = { currency: "EUR" }) => readCatalog(scratchFile("products.csv", content), options);

describe("a price", () => {
  test.each([
    ["1.99", "EUR", undefined, 199],
    ["1,99", "EUR", undefined, 199],
    ["19.9", "EUR", undefined, 1990],
    ["1.1500", "EUR", undefined, 115],
    ["1,299.00", "USD", undefined, 129900],
    ["1.299,00 €", "EUR", undefined, 129900],
    ["1\u202f299,00", "EUR", undefined, 129900],
    ["1,23,456.50", "INR", undefined, 12345650],
    ["$4.35", "USD", undefined, 435],
    ["1280", "JPY", undefined, 1280],
    ["0.750", "KWD", undefined, 750],
    ["1,299", "USD", "en-US", 129900],
    ["1,299", "KWD", "de-DE", 1299],
  ])("%j in %s (%s) is exact", (text, currency, locale, expected) => {
    expect(parsePrice(text, currency, locale)).toBe(expected);
  });

  test.each([
    ["1,299", undefined, /--locale/],
    ["1.299", "fr-FR", /not how fr-FR writes/],
    ["1.299", "en-GB", /more decimals/],
    ["-1.00", undefined, /negative/],
    ["0.00", undefined, /zero/],
    ["$1.99", undefined, /not in EUR/],
    ["1 99", undefined, /not a number/],
    ["1.2.3", undefined, /not a number/],
    ["1e3", undefined, /not a number/],
    ["", undefined, /not a number/],
    ["9".repeat(20), undefined, /more than 12 digits/],
  ])("%j (%s) is refused", (text, locale, message) => expect(() => parsePrice(text, "EUR", locale)).toThrow(message));
});

describe("a tag", () => {
  const tagFor = (row, locale) => tagOf(read(`name;price;currency;quantity\n${row}`, { locale }).products[0], locale);

  test.each([
    ["Ice;3,49;EUR;461,4 g", "de-DE", "3,49\xa0€", "7,56\xa0€/kg"],
    ["Cola;3.60;GBP;6 x 330 ml", undefined, "£3.60", "£1.82/L"],
    ["Gin;1.00;EUR;27cl", undefined, "€1.00", "€3.70/L"],
    ["Half;0.01;EUR;400 g", undefined, "€0.01", "€0.03/kg"],
    ["Tea;1280;JPY;100 g", "ja-JP", "￥1,280", "￥12,800/kg"],
    ["Sok;4,99;PLN;1 l", "pl-PL", "4,99\xa0PLN", "4,99\xa0PLN/L"],
    ["Dates;0.750;KWD;", undefined, "KWD\xa00.750", undefined],
  ])("for %j is formatted by the locale", (row, locale, price, unitPrice) => {
    expect(tagFor(row, locale)).toMatchObject({ price, unitPrice });
  });

  test("keeps a size on one line", () => expect(tagFor("Rice 500 g;1;EUR;").name).toBe("Rice 500\xa0g"));
});

describe("a file", () => {
  const CLEAN = 'sku,name,brand,price\nA,"Crème, épaisse",,1.99\n';

  test.each([
    ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["semicolons and a decimal comma", "sep=;\nSKU; Name ;Brand;PRICE\nA;Crème, épaisse;;1,99\n;;;\n"],
    ["tabs and an empty cell", "brand\tsku\twas price\tname\tprice\n\tA\t\tCrème, épaisse\t1.99"],
    ["a title and decomposed accents", `Price list\n\n${CLEAN.normalize("NFD")}`],
  ])("with %s gives the same product", (_, content) => {
    expect(read(content)).toMatchObject({ products: [{ sku: "A", name: "Crème, épaisse", price: 199 }], problems: [] });
  });

  test.each([
    ["", /no header row has name and price/],
    ["name,cost\nTea,1", /no header row has name and price/],
    ["name,price\n", /no products/],
    ["name,price,Price\nTea,1,2", /two columns named "price"/],
    ['name,price\n"Tea,1', /as CSV: Quote Not Closed/],
    [Buffer.from("name,price\nCrème,1", "latin1"), /not UTF-8/],
    [Buffer.alloc(33 * 1024 * 1024), /over the limit/],
  ])("that cannot be read is refused (%#)", (content, message) => expect(() => read(content)).toThrow(message));

  test("loses only its bad rows, each named by row and column", () => {
    const { products, problems } = read(
      [
        "sku,name,price,barcode",
        "A,Tea,1,99,",
        "B,,1,",
        "",
        "C,Jam,free,",
        "D,Oil,2,2055489060372",
        "E,Egg,3,036000291452",
        "F,Fig,4,",
        "F,Fig,5,",
        "G,Gum,6,",
        "G,Gum,6,",
      ].join("\n"),
    );
    expect(products.map(({ sku, barcode }) => [sku, barcode])).toEqual([
      ["D", undefined],
      ["E", "0036000291452"],
      ["G", undefined],
    ]);
    expect(problems).toMatchObject([
      { row: 2, column: null, message: expect.stringContaining("5 cells") },
      { row: 3, column: "name" },
      { row: 5, column: "price" },
      { row: 6, column: "barcode", message: expect.stringContaining("wrong check digit") },
      { row: 8, column: "sku" },
      { row: 9, column: "sku" },
    ]);
  });

  test("with no currency anywhere names the flag", () => {
    expect(read("name,price\nTea,1", {}).problems).toMatchObject([
      { row: 2, message: expect.stringContaining("--currency") },
    ]);
  });

  test("warns of what the tag will not show, and never guesses a unit price", () => {
    const catalog = read("name;price;quantity;ends;cost\nTea;1;1,500 kg;;\nЧай;1;;;\nJam;1;a jar;2027-01-01;");
    expect(catalog.products.map((product) => tagOf(product).unitPrice)).toEqual([undefined, undefined, undefined]);
    expect(catalog.warnings.map(({ row, column }) => `${row} ${column}`)).toEqual([
      "2 quantity",
      "3 name",
      "4 quantity",
      "4 ends",
    ]);
    expect(catalog.ignoredColumns).toEqual(["cost"]);
  });
});
