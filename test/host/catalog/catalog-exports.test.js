import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ownPath } from "../../../host/files.js";
import { planOf, readCatalog, tagAtTime, tagOf } from "../../../host/index.js";
import { shelfink } from "../../helpers/cli.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";
import { NOW, outcome, readContent, USUAL } from "../../helpers/product-files.js";

const pathOf = (file) => ownPath("test", "exports", file);
const read = (file, options) => readCatalog(pathOf(file), { ...USUAL, currency: "USD", ...options });
const lineOf = ({ sku, name, price, wasPrice, barcode }) =>
  [sku, name, price, wasPrice && `was ${wasPrice}`, barcode].filter(Boolean).join("|");
const dayOf = (day) => NOW + 86400 * (day - 1);

// prettier-ignore
describe("an export", () => {
  test.each([
    ["shopify.csv", "Shopify", { continuation: [5], draft: [6, 7], archived: [8] },
      ["0017|Oat bar|120|0036000291452", "AP-S|Linen apron - S / Moss|2400|was 3000", "apron-L-Moss|Linen apron - L / Moss|2600"]],
    ["shopify-new.csv", "Shopify", {},
      ["CA-1|Beeswax candle - Short|650|was 750|2048172639503", "CA-2|Beeswax candle - Tall|900"]],
    ["shopify.json", "Shopify", { draft: [2] },
      ["AP-S|Linen apron - S|2400|was 3000|2048172639503", "id-9007199254740995|Linen apron - L|2600"]],
    ["woocommerce.csv", "WooCommerce", { parent: [3, 7, 9], draft: [8] },
      ["SALT|Salt & pepper|250|was 300|2048172639503", "CAP-R|Wool cap - Red|1500", "CAP-R|Wool cap - Red|1200|was 1500",
        "id-14|Wool cap - Grey|1600", "SOAP|Olive soap|320|was 400"]],
    ["woocommerce-de.csv", "WooCommerce", { parent: [2] }, ["SENF-S|Senf - süß|199|was 249"]],
    ["square.csv", "Square", { "priced at the till": [6], archived: [7] },
      ["RYE|Rye loaf|550|0036000291452", "LEM-S|Lemonade - Small|275", "id-T3|Lemonade - Large|350", "CHED|Cheddar|999"]],
    ["loyverse.csv", "Loyverse", { continuation: [6], "priced at the till": [7], "not for sale": [8] },
      ["10001|Apple juice - Small|140|2048172639503", "10002|Apple juice - Large|260", "10003|Plums|320", "10004|Hamper|1200"]],
    ["loyverse-es.csv", "Loyverse", {}, ["10010|Turrón - Blando|475|2055489060371", "10011|Turrón - Duro|495"]],
    ["lightspeed-x.csv", "Lightspeed X", { "not for sale": [2], continuation: [5] },
      ["2055489060371|Hiking socks - 42-45|1150|2055489060371", "10021|Walker's kit|2500"]],
    ["lightspeed-r.csv", "Lightspeed R", {},
      ["BELL|Brass bell|1400|0036000291452", "2048172639503|Touring bike|129900|2048172639503"]],
    ["odoo.csv", "Odoo", { "not for sale": [4] }, ["DESK|Pine desk|14900|2048172639503", "NAIL|Loose nails|640"]],
    ["odoo.xlsx", "Odoo", {}, ["LAMP|Desk lamp - Brass / Tall|4990|0036000291452", "0042|Café 😀 filter|330"]],
  ])("%s is read as it is", (file, system, leftOut, lines) => {
    const catalog = read(file);
    expect([catalog.source.system, catalog.leftOut, catalog.problems]).toEqual([system, leftOut, []]);
    expect(catalog.products.map(lineOf)).toEqual(lines);
  });

  test.each([
    ["shopify.csv", "0017", {}, { unitPrice: "$2.00/100\xa0g", brand: "Millhouse · 60\xa0g", description: undefined }],
    ["shopify.csv", "apron-L-Moss", {}, { brand: "Loom", wasPrice: undefined }],
    ["square.csv", "CHED", {}, { per: "/lb" }],
    ["loyverse.csv", "10003", {}, { per: "/lb" }],
    ["loyverse.csv", "10003", { currency: "EUR" }, { per: "/kg" }],
    ["loyverse.csv", "10003", { weightUnit: "100 g" }, { per: "/100\xa0g" }],
    ["odoo.csv", "NAIL", {}, { per: "/kg" }],
    ["odoo.csv", "DESK", {}, { per: undefined, description: undefined }],
  ])("%s gives %s, with %j, the tag %j", (file, sku, options, tag) => {
    expect(tagOf(read(file, options).products.find((product) => product.sku === sku))).toMatchObject(tag);
  });

  test("says where it assumes a unit of weight", () => {
    expect(read("loyverse.csv").source.warnings).toEqual([expect.stringMatching(/per lb; --weight-unit/)]);
    expect(read("loyverse.csv", { weightUnit: "kg" }).source.warnings).toEqual([]);
  });

  test("passes a draft's status to variants that repeat its title", () => {
    const text = "Handle,Title,Variant SKU,Variant Price,Status\nmug,Mug,A,1,draft\nmug,Mug,B,2,";
    expect(readContent(text)).toMatchObject({ products: [], leftOut: { draft: [2, 3] } });
  });

  test("shows no variant of a product whose status cannot be read", () => {
    const text = "Type,SKU,Name,Published,Regular price,Parent\nvariable,A,Cap,(1),,\nvariation,B,Cap - Red,1,5,A";
    expect(outcome(text)).toBe('3 null: "(1)" in "Published" is neither yes nor no');
  });

  test("in JSON has each variant on the contact sheet", () => {
    const out = scratchFolder();
    shelfink(["render", pathOf("shopify.json"), "--currency", "USD", "--panel", "e0213a189", "--out", out]);
    expect(readFileSync(join(out, "index.html"), "utf8").match(/(?<="true-size" src=")[^"]*/g)).toEqual(["AP-S.png", "id-9007199254740995.png"]);
  });

  test("names a bad cell by the file's own heading, and says what it took and left out", () => {
    const file = scratchFile("p.csv", readFileSync(pathOf("shopify.csv"), "utf8").replace("26.00", "26.005"));
    const { status, stdout, stderr } = shelfink(["check", file, "--currency", "USD", "--json"]);
    expect([status, JSON.parse(stdout).products.length]).toEqual([1, 2]);
    expect(stderr).toMatch(/an export of Shopify: taking sku from "Variant SKU".* price from "Variant Price"/);
    expect(stderr).toContain("rows left out: 1 continuation, 2 draft, 1 archived");
    expect(stderr).toContain('row 4, price ("Variant Price"): "26.005" has more decimals');
  });
});

describe("a sale price", () => {
  const sale = (cells) => `sku,name,price,sale price,sale starts,sale ends\nA,Tea,5,${cells}`;

  test("holds from its first day through its last", () => {
    const plan = planOf(read("woocommerce.csv"), "CAP-R", { now: NOW });
    const times = [dayOf(8) - 1, dayOf(8), dayOf(15) - 1, dayOf(15)];
    expect(times.map((time) => tagAtTime(plan, time).price)).toEqual(["$15.00", "$12.00", "$12.00", "$15.00"]);
  });

  test.each([
    ["4,,", /^A 400$/],
    ["0,,", /^A 500$/],
    ["5.00,,", /^A 500$/],
    [",2027-04-01,soon", /^A 500$/],
    ["4,,2027-02-28", /^A 500$/],
    ["4,2027-04-01,", /^A 500\nA 400$/],
    ["6,,", /^2 sale_price: "6" is above the price/],
    ["four,,", /^2 sale_price: .*not a number/],
    ["4,,soon", /^2 sale_ends: .*not a date/],
    ["4,2027-04-09,2027-04-01", /^2 sale_ends: .*not after the start/],
    ["4,2199-01-01,", /^2 sale_starts: .*outside a label's calendar/],
  ])("of %j gives %s", (cells, expected) => expect(outcome(sale(cells))).toMatch(expected));

  test.each([
    "ID;Type;UGS;Nom;Publié;Tarif promo;Tarif régulier;Date de début de promo;Date de fin de promo",
    "ID;Tipo;SKU;Nombre;Publicado;Precio rebajado;Precio normal;Día en que empieza el precio rebajado;Día en que termina el precio rebajado",
  ])("has its dates under %j", (header) => {
    const { source, products } = readContent(`${header}\n1;simple;A;Tea;1;4;5;2027-03-08;2027-03-14`);
    expect([source.system, products]).toMatchObject([
      "WooCommerce",
      [{ price: 500 }, { price: 400, starts: dayOf(8), ends: dayOf(15) }],
    ]);
  });

  test("stands for its row in check while it holds", () => {
    const file = scratchFile("p.csv", sale("4,2024-01-01,2090-01-01"));
    const { products } = JSON.parse(
      shelfink(["check", file, "--currency", "EUR", "--timezone", "UTC", "--json"]).stdout,
    );
    expect(products).toMatchObject([{ price: 400, wasPrice: 500, ends: "2090-01-02T00:00:00+00:00" }]);
  });
});

describe("two stores", () => {
  const STORES = "SKU,Name,Default price,Price [North],Price [South]\nA,Tea,,1.50,1.5\nB,Jam,,2.00,2.20\nC,Oil,4,,4.40";

  test("are in doubt only where they differ", () => {
    expect(outcome(STORES)).toMatch(
      /^A 150\n3 price: .*"2.00" in "Price \[North\]" and "2.20" in "Price \[South\]".*--store "South".*\n4 price: .*"Default price"/,
    );
  });

  test.each([
    [{ store: "north" }, "A 150\nB 200\nC 400"],
    [{ map: { price: "Price [South]" } }, "A 150\nB 220\nC 440"],
  ])("are settled by %j", (options, expected) => expect(outcome(STORES, options)).toBe(expected));

  test("are listed where another is asked for", () => {
    expect(() => outcome(STORES, { store: "East" })).toThrow(/its stores are "North", "South"/);
  });
});
