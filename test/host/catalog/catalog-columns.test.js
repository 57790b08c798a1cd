import { describe, expect, test } from "vitest";
import { planOf, tagOf } from "../../../host/index.js";
import { shelfink } from "../../helpers/cli.js";
import { scratchFile } from "../../helpers/scratch.js";
import { NOW, outcome, readContent } from "../../helpers/product-files.js";

describe("a header", () => {
  test.each([
    "Artikelnummer;Bezeichnung;Einkaufspreis;Verkaufspreis;Strichcode",
    "Art.-Nr.;ARTIKELNAME;Preis netto;Preis (brutto);EAN",
    "Référence;Désignation;Prix HT;Prix TTC (€);Code-barres",
    "Código;Descripción;Precio de compra;PVP;Codigo de barras",
    "itemCode;productName;Cost;price_eur;UPC",
    "SKU;Name;Cost;Sale price;GTIN",
    "SKU;Name;List price;Price;Barcode",
    "SKU;Name;Price [cost];Price;Barcode",
    'SKU;Name;Wholesale price;"Retail\nprice";Barcode',
  ])("%j is known", (header) => {
    expect(readContent(`${header}\nA;Tea;0,80;1,99;2048172639503`)).toMatchObject({
      products: [{ sku: "A", name: "Tea", price: 199, barcode: "2048172639503" }],
      problems: [],
    });
  });

  test.each([
    ["name,Cost per item", {}, /"Cost per item" is a cost; name the right one with --map price=/],
    ["name,standard_price", {}, /is a cost/],
    ["name,Price (cost)", {}, /is a cost/],
    ["name,Price [cost]", {}, /is a cost/],
    ["name,Price,\n,net,gross", {}, /row 2 says that the price's column is "net"/],
    [",Purchase,Shop\nname,Price,Amount", {}, /row 1 says that the price's column is "Purchase"/],
    ["name,price,sale price,Promo runs until", {}, /"Promo runs until" may say when the sale price holds/],
    ["name,Prix HT", {}, /"Prix HT" is before tax/],
    ["name,Price excl. VAT", {}, /is before tax/],
    ["name,Price per kg", {}, /--map price=/],
    ["name,List price,Our price", {}, /--map price=/],
    ["name,Precio,PVP", {}, /both "Precio" and "PVP" may be the price/],
    ["name,Price (EUR),Price (CHF)", {}, /both .* may be the price/],
    ["name,price,EK", { price: "EK" }, /"EK" is a cost, which never goes on a tag/],
    ["name,price,cost", { details: "cost" }, /is a cost/],
    ["name,price_cents", { price: "price_cents" }, /is in minor units/],
    ["name,price", { price: "Shelf" }, /no column "Shelf" for --map price; its columns are "name", "price"/],
    ["name,price", { prize: "price" }, /there is no column "prize"/],
  ])("%j with the map %j is refused: %s", (header, map, message) => {
    expect(() => readContent(`${header}\nTea,1,2`, { map })).toThrow(message);
  });

  test("takes what the map names, and nothing where it names none", () => {
    const map = { name: "what", price: "OUR PRICE", barcode: "" };
    const { products, source, ignoredColumns } = readContent("What,Price,Our price,Barcode\nTea,1,2,n/a", { map });
    expect(products).toMatchObject([{ name: "Tea", price: 200, barcode: undefined }]);
    expect([source.columns, ignoredColumns]).toEqual([{ name: ["What"], price: ["Our price"] }, ["Price", "Barcode"]]);
  });

  test("is mapped on the command line", () => {
    const file = scratchFile("p.csv", "What,A=B\nTea,€2");
    const { status, stdout, stderr } = shelfink(["check", file, "--map", "name=What", "--map", "Price=A=B"]);
    expect([status, stderr]).toEqual([0, 'shelfink: taking name from "What", price from "A=B"\n']);
    expect(stdout).toContain("Tea\t€2.00");
    expect(shelfink(["check", file, "--map", "prize=A"])).toMatchObject({ status: 2, stdout: "" });
  });

  test.each([
    ["name,Price per kg\nTea,2", { price: "Price per kg" }, { per: "/kg" }],
    ["name,price,unit\nTea,2,kg", {}, { per: "/kg" }],
    ["name,price,unit\nTea,2,box", {}, { per: undefined, unitPrice: undefined }],
    ["Name,Preis,Inhalt,Einheit\nTea,2,500,g", {}, { per: undefined, unitPrice: "€4.00/kg" }],
    ["name,price,quantity,unit\nTea,2,12,pc", {}, { unitPrice: undefined }],
    ["name,price,quantity,unit\nTea,2,4,kg", { quantity: "quantity" }, { unitPrice: "€0.50/kg" }],
  ])("%j says what the price buys", (text, map, tag) => {
    expect(tagOf(readContent(text, { map }).products[0])).toMatchObject(tag);
  });

  test.each([
    ["name,price,quantity,unit\nTea,2,4,kg", /^2 quantity: "4" kg may be the pack or the stock/],
    ["name,price,quantity,sold by weight\nTea,2,500 g,Y", /^2 quantity: .*say what the price buys/],
  ])("%j leaves in doubt what the price buys", (text, message) => expect(outcome(text)).toMatch(message));
});

describe("the rest of the file", () => {
  const prices = (cells, options) =>
    outcome(["sku;name;price", ...cells.map((cell, index) => `${"ABC"[index]};Tea;${cell}`)].join("\n"), options);

  test.each([
    [["1,299", "2.50"], {}, /^A 129900\nB 250$/],
    [["1.299", "2,50 €"], {}, /^A 129900\nB 250$/],
    [["1,299", "2,50"], {}, /^B 250\n2 price: .*more decimals/],
    [["1,299", "2"], {}, /^B 200\n2 price: "1,299" may hold.*--locale/],
    [["1,299", "2.50", "3,50"], {}, /\n2 price: "1,299" may hold/],
    [["1.299", "2.50"], { locale: "de-DE" }, /^B 250\n2 price: .*"2.50" is not how de-DE writes/],
    [["1.250", "0.750"], { currency: "KWD" }, /^A 1250\nB 750$/],
    [["VND 15.000", "$2.50"], { currency: undefined }, /^2 price: "15.000" may hold/],
  ])("settles the marks of %j with %j: %s", (cells, options, expected) =>
    expect(prices(cells, options)).toMatch(expected),
  );

  test.each([
    ["name;price\nTea;1,50 €\nJam;2", ["EUR", "EUR"]],
    ["name;Price (GBP)\nTea;1.50", ["GBP"]],
    ["name;price\nTea;£1\nJam;2 CHF\nOil;3", ["GBP", "CHF"]],
    ["name;price;currency\nTea;1;€\nJam;2;", ["EUR"]],
    ["name;price\nTea;$1\nJam;2 kr", []],
  ])("gives %j the currencies %j, and names the flag for the other rows", (text, currencies) => {
    const { products, problems } = readContent(text, { currency: undefined });
    expect(products.map(({ currency }) => currency)).toEqual(currencies);
    const others = text.split("\n").slice(1 + currencies.length);
    expect(problems.map(({ message }) => message)).toEqual(others.map(() => expect.stringContaining("--currency")));
  });

  test("does not relabel a column that names another currency", () => {
    expect(outcome("name,Price (USD)\nTea,1")).toBe('2 price: the column "Price (USD)" is not in EUR');
  });

  test.each([
    ["25/04/2027", Date.UTC(2027, 3, 3) / 1000],
    ["04/25/2027", Date.UTC(2027, 2, 4) / 1000],
    ["05/04/2027", undefined],
    ["25/04/27", undefined],
  ])("with %s settles 03/04/2027 as %s", (other, starts) => {
    expect(readContent(`name,price,starts,ends\nTea,1,03/04/2027,${other}`).products[0]?.starts).toBe(starts);
  });
});

describe("a bad row", () => {
  test.each([
    ["a bad price", "sku,name,price\nA,Tea,5\nA,Tea,4.999"],
    ["a bad sale", "sku,name,price,sale_price\nA,Tea,5,#REF!"],
    ["a SKU typed with another space", "sku,name,price\nA,Tea,5\nA\u200b,Tea,6"],
    ["a price in two cells", "sku,name,price\nA,Tea,5\nA,Tea,4,99"],
    ["a price in two cells, and one left off", "sku,name,price,barcode\nA,Tea,4,99"],
    ["a price in two cells, under an empty heading", "sku,name,price,\nA,Tea,4,99"],
    ["a quote that swallows a row", 'sku,name,price\nA,"Tea,1.99\nB,Pizza 12",5.00'],
    ["a swallowed offer", 'sku,name,price,ends\nA,Tea,5,\nB,"Jam,1,\nA,Tea 2",4,2027-05-01'],
    ["an offer with no SKU", "sku,name,price,ends\nA,Tea,5,\n,Tea,4,2027-05-01"],
    ["an offer with a ruined SKU", "sku,name,price,ends\nA,Tea,5,\n4.80001E+12,Tea,4,2027-05-01"],
    ["a name that is a spreadsheet's error", "sku,name,price\nA,#N/A,5"],
    ["a SKU that was a float", "sku,name,price\nA,Tea,x\n17,Jam,1\n17.0,Jam,2"],
    ["a flag that is neither yes nor no", "sku,name,price,archived\nA,Tea,5,soon"],
    ["a variable price", "sku,name,price\nA,Tea,5\nA,Tea,variable"],
  ])("with %s withholds its SKU, and no other", (_, text) => {
    const commas = text.split("\n")[0].split(",").length - 3;
    const catalog = readContent(`${text}\nZ,Zest,9${",".repeat(commas)}`);
    expect(catalog.products.map(({ sku }) => sku)).toEqual(["Z"]);
    expect(catalog.withheld).toContain("A");
    expect(catalog.problems).not.toEqual([]);
    expect(() => planOf(catalog, "A", { now: NOW })).toThrow(/one of its rows has a problem/);
  });

  test("whose ruined barcode was its SKU withholds its namesake", () => {
    const text = "name,price,barcode,ends\nTea,5,2048172639503,\nTea,4,2.04817E+12,2027-05-01";
    expect(readContent(text)).toMatchObject({ products: [], withheld: ["2048172639503"] });
  });

  test("is told once for twenty and more of its kind", () => {
    const { stderr, stdout } = shelfink(["check", scratchFile("p.csv", `name,price${"\nTea,1".repeat(50)}`), "--json"]);
    expect(stderr.trim().split("\n").slice(20)).toEqual([
      expect.stringMatching(/30 more rows, up to row 51.*--currency/),
    ]);
    expect(JSON.parse(stdout).problems).toHaveLength(50);
  });
});
