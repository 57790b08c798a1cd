import { describe, expect, test } from "vitest";
import { readCatalog } from "../../../host/catalog/catalog.js";
import { parsePrice } from "../../../host/catalog/values/prices.js";
import { tagOf } from "../../../host/catalog/tag.js";
import { scratchFile } from "../../helpers/scratch.js";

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
    ["1.290E+01", "EUR", undefined, 1290],
    ["9,9E-01", "EUR", undefined, 99],
    ["3.3000000000000003", "EUR", undefined, 330],
    ["1€99", "EUR", undefined, 199],
    ["2,- €", "EUR", undefined, 200],
    ["eur 1,50", "EUR", undefined, 150],
    ["Fr. 1'200.–", "CHF", undefined, 120000],
    ["24,90 kr.", "DKK", undefined, 2490],
    ["$.50", "USD", undefined, 50],
    ["US$ 5", "USD", undefined, 500],
    ["４,99 zł", "PLN", undefined, 499],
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
    ["1.29E+01", undefined, /may have been rounded/],
    ["1.990000000000000001", undefined, /more decimals/],
    ["1.00-", undefined, /negative/],
    ["€-1.00", undefined, /negative/],
    ["(1.00)", undefined, /negative/],
    ["1.99 USD", undefined, /not in EUR/],
    ["99c", undefined, /not a number/],
    ["2k", undefined, /not a number/],
    ["15%", undefined, /not a number/],
    ["1½", undefined, /not a number/],
    ["from 1.99", undefined, /not a number/],
    ["3.49/kg", undefined, /not a number/],
    ["1.99-2.49", undefined, /not a number/],
    ["EUR.50", undefined, /may be a decimal mark/],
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
    ["Sok;4,99;PLN;1 l", "pl-PL", "4,99\xa0zł", "4,99\xa0zł/L"],
    ["Dates;0.750;KWD;", undefined, "KWD\xa00.750", undefined],
  ])("for %j is formatted by the locale", (row, locale, price, unitPrice) => {
    expect(tagFor(row, locale)).toMatchObject({ price, unitPrice });
  });

  test("keeps a size on one line", () => expect(tagFor("Rice 500 g;1;EUR;").name).toBe("Rice 500\xa0g"));
});

/** Reads one row of a product at 3.00 with these cells. */
function rowWith(cells, options) {
  const all = { name: "Tea", price: "3.00", ...cells };
  const lines = [Object.keys(all), Object.values(all)].map((values) => values.map((value) => `"${value}"`).join(","));
  const { products, warnings, problems } = read(lines.join("\n"), { currency: "EUR", ...options });
  const texts = (remarks) => remarks.map(({ message }) => message).join("\n");
  return { tag: products[0] && tagOf(products[0], options?.locale), warned: texts(warnings), refused: texts(problems) };
}

describe("a unit price", () => {
  test.each([
    ["461,4 g", "", "€6.50/kg"],
    ["27 cl", "", "€11.11/L"],
    ["6 x 330 ml", "", "€1.52/L"],
    ["6X55ML", "", "€9.09/L"],
    ["500 gram", "", "€6.00/kg"],
    ["1.5 liter", "", "€2.00/L"],
    ["400 g ℮", "", "€7.50/kg"],
    ["360 g (6 x 60 g)", "", "€8.33/kg"],
    ["1 kg / 1000 g", "", "€3.00/kg"],
    ["8 st", "", "€0.38/pc"],
    ["12 oz", "", "€0.25/oz"],
    ["2 lb", "", "€1.50/lb"],
    ["16 fl oz", "", "€0.19/fl oz"],
    ["250 g", "100 g", "€1.20/100\xa0g"],
    ["0,75 l", "100ml", "€0.40/100\xa0ml"],
    ["2 lb", "oz", "€0.09/oz"],
    ["1 lb", "kg", "€6.61/kg"],
    ["500 g", "per lb", "€2.72/lb"],
  ])("of %j, by %j, is %j", (quantity, unit, unitPrice) => {
    expect(rowWith({ quantity, unit_price_per: unit })).toMatchObject({ tag: { unitPrice }, warned: "" });
  });

  test.each([
    ["500 ml / 300 g", /both volume and weight/],
    ["152 g (8 x 39 g)", /sizes that differ/],
    ["1 lb 4 oz", /sizes that differ/],
    ["100 g, 4 cones", /is not a number and one of/],
    ["1/2 kg", /is not a number/],
    ["1 1/2 lb", /is not a number/],
    ["200-250 g", /is not a number/],
    ["-5 g", /is not a number/],
    ["ca. 300 g", /is not a number/],
    ["2 x 6 x 330 ml", /is not a number/],
    ["1 000 g", /is not a number/],
    ["1.000 g", /--locale/],
    ["x6", /is not a number/],
    ["0 g", /is zero/],
  ])("of %j is not guessed", (quantity, message) => {
    const { tag, warned } = rowWith({ quantity });
    expect([tag.price, tag.unitPrice, warned]).toEqual(["€3.00", undefined, expect.stringMatching(message)]);
  });

  test("is never converted between weight and volume", () => {
    const { tag, warned } = rowWith({ quantity: "500 ml", unit_price_per: "kg" });
    expect([tag.unitPrice, warned]).toEqual(["€6.00/L", 'the unit price is per L: "kg" is not a unit of volume']);
  });
});

describe("a row's layout", () => {
  test.each([
    [{ was_price: "4.00" }, { wasPrice: "€4.00", saving: "-25%" }],
    // 33.9 % is rounded down.
    [
      { was_price: "4.54", layout: "Offer" },
      { saving: "-33%", layout: undefined },
    ],
    [{ was_price: "3.02" }, { saving: "-€0.02" }],
    [
      { was_price: "4.00", deal: "3 for 2", layout: "regular" },
      { wasPrice: undefined, deal: undefined },
    ],
    [
      { deal: "3 for 2", layout: "multi-buy" },
      { deal: "3 for 2", price: "€3.00", layout: undefined },
    ],
    [{ quantity: "kg" }, { per: "/kg", unitPrice: undefined }],
    [{ quantity: "/100 g" }, { per: "/100\xa0g", unitPrice: "€30.00/kg" }],
    [
      { quantity: "1 lb", layout: "sold by weight" },
      { per: "/lb", brand: undefined },
    ],
    [{ layout: "notice" }, { notice: "Out of stock" }],
    [{ layout: "side-bar" }, { layout: "side-bar" }],
    [{ brand: "Acme", quantity: "6x33cl" }, { brand: "Acme · 6\xa0×\xa033\xa0cl" }],
    [{ name: "ACME tea 50g", brand: "Acme", quantity: "50 g" }, { brand: undefined }],
    [{ price: "0.750", currency: "KWD" }, { decimals: "3" }],
    [{ description: "word ".repeat(99) }, { description: `${"word ".repeat(39).trim()}…` }],
  ])("for %j gives %j", (cells, fields) =>
    expect(rowWith(cells)).toMatchObject({ tag: fields, warned: "", refused: "" }),
  );

  test("shows no price with a notice", () => {
    expect(Object.keys(rowWith({ notice: "Épuisé", was_price: "4.00" }).tag).join()).not.toMatch(/price/i);
  });

  test.each([
    [{ was_price: "3.00" }, /is not above the price/],
    [{ layout: "offer" }, /needs the column was_price/],
    [{ layout: "multibuy" }, /needs the column deal/],
  ])("for %j is a regular one, with a warning", (cells, message) => {
    expect(rowWith(cells)).toMatchObject({ tag: { wasPrice: undefined }, warned: expect.stringMatching(message) });
  });

  test.each([[{ layout: "weight" }], [{ layout: "weight", quantity: "a bunch" }], [{ quantity: "per dozen" }]])(
    "for %j is refused, since what the price buys is unknown",
    (cells) => expect(rowWith(cells)).toMatchObject({ tag: undefined, refused: expect.stringMatching(/./) }),
  );
});

describe("a code", () => {
  test.each([
    ["20123451", "20123451", /^$/],
    ["PLU-4664", "PLU-4664", /^$/],
    ["10036000291459", "10036000291459", /^$/],
    ["20123452", undefined, /wrong check digit/],
    ["10036000291450", undefined, /wrong check digit/],
    ["36000291452", "0036000291452", /^$/],
    ["36000291453", undefined, /one digit short.*check digit does not agree/],
    ["2012345", undefined, /one digit short/],
    ["'036000291452", "0036000291452", /^$/],
    ["2048172639503.0", "2048172639503", /^$/],
    ["2,048,172,639,503", "2048172639503", /^$/],
    ["2.048172639503E+12", "2048172639503", /^$/],
    ["978-0-306-40615-7", "9780306406157", /^$/],
    ["4,80001E+12", undefined, /spreadsheet/],
    // Its check digit agrees by chance.
    ["4800040000000", undefined, /spreadsheet/],
    ["4.80001E+12", undefined, /spreadsheet/],
    ["Käse 1", undefined, /ASCII/],
    ["n/a", undefined, /no digits/],
  ])("%j becomes %j", (cell, barcode, message) => {
    expect(rowWith({ barcode: cell })).toMatchObject({ tag: { barcode }, refused: expect.stringMatching(message) });
  });

  test("for the QR comes from the row, or else from a template in which the SKU stays text", () => {
    const qr = "https://example.com/{sku}?ean={barcode}";
    expect(rowWith({ sku: "a/b?", barcode: "20123451" }, { qr }).tag.qr).toBe(
      "https://example.com/a%2Fb%3F?ean=20123451",
    );
    expect(rowWith({ qr: "own {sku}" }, { qr }).tag.qr).toBe("own {sku}");
    expect(rowWith({}, { qr })).toMatchObject({
      tag: { qr: undefined },
      warned: 'no QR code: the row has nothing for "{barcode}"',
    });
  });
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
    ["", /it is empty/],
    ["name,cost\nTea,1", /no header row has name and price/],
    ["name,price\n", /no products/],
    ["name,price,Price\nTea,1,2", /two columns named "price"/],
    ['name,price\n"Tea,1', /after row 1, a quote is opened and never closed/],
    [Buffer.alloc(100), /not UTF-8 or other text/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old XLS workbook, or has a password/],
    ["name,price\nTea,1\nprice,name\n2,Jam", /row 3 is a second header/],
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
    const catalog = read("name;price;quantity;ends;cost\nTea;1;1,500 kg;;\nJam;1;a jar;2027-01-01;");
    expect(catalog.products.map((product) => tagOf(product).unitPrice)).toEqual([undefined, undefined]);
    expect(catalog.warnings.map(({ row, column }) => `${row} ${column}`)).toEqual([
      "2 quantity",
      "3 quantity",
      "3 ends",
    ]);
    expect(catalog.ignoredColumns).toEqual(["cost"]);
  });
});
