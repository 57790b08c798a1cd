import { truncateSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { workbookOf } from "../../../host/bench/workbook.js";
import { readCatalog, ShelfinkError, tagOf } from "../../../host/index.js";
import { SEED } from "../../helpers/samples.js";
import { scratchFile } from "../../helpers/scratch.js";
import { outcome, readContent } from "../../helpers/product-files.js";

const HEADER = ["sku", "name", "price"];
const zipOf = (rows, settings) => workbookOf([{ name: "List", rows }], settings);
const xlsx = (rows, settings) => zipOf(rows, settings).toBuffer();

describe("text", () => {
  const listOf = (name, price = "1.99") => `sku,name,price\r\nA,${name},${price}\r\n`;

  test.each([
    ["windows-1252", "Bœuf “crème”", {}, /read as windows-1252, which gives "Bœuf" in line 2/],
    ["windows-1250", "Żurek śląski", { locale: "pl" }, /windows-1250/],
    ["windows-1251", "Молоко", { encoding: "cp1251" }, /^$/],
    ["shift_jis", "緑茶", { locale: "ja-JP" }, /shift_jis/],
    ["utf-8", "Crème", { encoding: "cp1251" }, /^$/],
    ["utf-16le", "Crème", {}, /^$/],
    ["utf-16be", "Crème", {}, /^$/],
  ])("in %s keeps %j", (encoding, name, options, warning) => {
    const { products, source } = readContent(iconv.encode(listOf(name), encoding), options);
    expect([products[0].name, source.warnings.join()]).toEqual([name, expect.stringMatching(warning)]);
  });

  test("in the Western code page keeps the euro sign", () => {
    expect(outcome(iconv.encode(listOf("Tea", "€1.99"), "windows-1252"), { currency: undefined })).toBe("A 199");
  });

  test.each([
    ["windows-1251", "Молоко"],
    ["windows-1250", "Kiełbasa"],
    ["gbk", "绿茶饮料"],
    ["shift_jis", "表ケーキ"],
    ["macintosh", "Café"],
    ["cp850", "Crémant"],
  ])("in %s is not taken for Western", (encoding, name) => {
    expect(() => readContent(iconv.encode(listOf(name), encoding))).toThrow(/in line 2.*--encoding/);
  });

  test("in UTF-8 survives a stray byte", () => {
    const { products, source } = readContent(
      Buffer.concat([Buffer.from(listOf("Żur")), Buffer.from("B,Café,2", "latin1")]),
    );
    expect(products.map(({ name }) => name)).toEqual(["Żur", "Café"]);
    expect(source.warnings).toEqual([expect.stringContaining('"Café" in line 3')]);
  });

  test.each([
    ["sep=:\nsku:name:price\nA:Tea:1.99"],
    ["sku|name|price\nA|Tea|1.99"],
    ['"A title,\nin two lines"\n\nExported,today\nsku,name,price\n\nA,Tea,1.99\n\x1a'],
    ['sku , "name" , price\n="A" , "Tea" , 1.99 '],
    ["sku,name,price,\nA,Tea,1.99"],
    ["sku,name,price\nA,Tea,1.99\nsku,name,price\nTotal,,1.99"],
  ])("%j gives the one product", (text) => {
    expect(readContent(text)).toMatchObject({ products: [{ sku: "A", name: "Tea", price: 199 }], problems: [] });
  });

  test("keeps quotes inside a name, and counts rows as a spreadsheet does", () => {
    const { products, problems } = readContent(
      'Title\n\nname,price\n"Big" 12" pie,1\n"Two\r\nlines",2\n\n  \nTea,free',
    );
    expect(products.map(({ name }) => name)).toEqual(['"Big" 12" pie', "Two lines"]);
    expect(problems).toMatchObject([{ row: 8 }]);
  });
});

describe("a workbook's", () => {
  const UNCALCULATED = /^2 price: is a formula with no stored result/;

  test.each([
    [1.1 * 3, /^A 330$/],
    [100.1 - 100, /^A 10$/],
    [{ value: "1.9899999999999999" }, /^A 199$/],
    [{ value: "9.9E-1" }, /^A 99$/],
    [{ value: 1299, format: "#,##0" }, /^A 129900$/],
    [{ value: 2.49, format: "0" }, /^A 249$/],
    [{ value: 2.5, format: "#,##0.00 [$€-407]" }, /^A 250$/],
    [{ value: 2.5, format: '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??\\ "€"_-;_-@_-' }, /^A 250$/],
    [{ value: 2.5, format: 7 }, /^A 250$/],
    [{ value: 2.5, formula: "D2*2" }, /^A 250$/],
    ["2,50 €", /^A 250$/],
    [1.299, /^2 price: "1.299" has more decimals/],
    [{ value: 1.99 * 1.19, format: "0.00" }, /^2 price: "2.3681" has more decimals/],
    [-2, /^2 price: "-2" is negative/],
    [1e300, /^2 price: .*more than 12 digits/],
    [{ value: 2.5, format: '"$"0.00' }, /^2 price: .*not in EUR/],
    [{ value: 2.5, format: '0.00" €/kg"' }, /^2 price: "2.5 €\/kg" is not a number/],
    [{ value: 0.15, format: 9 }, /^2 price: "15%" is not what the cell holds/],
    [{ value: 199, format: "0\\.00" }, /^2 price: "1.99" is not what the cell holds/],
    [{ value: 2000, format: "0," }, /^2 price: "2" is not what the cell holds/],
    [{ value: 46508, format: "d-mmm" }, /^2 price: "2027-05-01" was turned into a date/],
    [{ value: 1, type: "b" }, /^2 price: "true" is not a number/],
    [{ value: "#DIV/0!", type: "e", formula: "1/0" }, /^2 price: .*spreadsheet's error/],
    [{ formula: "D2*2" }, UNCALCULATED],
    [{ formula: "D2*2", value: "" }, UNCALCULATED],
  ])("price %j gives %s", (cell, expected) => {
    // The locale must have no say in a stored number.
    expect(outcome(xlsx([HEADER, ["A", "Tea", cell]]), { locale: "de-DE" })).toMatch(expected);
  });

  test("currency may be in its number format, unless that is the computer's own", () => {
    const read = (format) => readContent(xlsx([HEADER, ["A", "Tea", { value: 2, format }]]), { currency: undefined });
    expect(read('"£"0.00').products).toMatchObject([{ currency: "GBP", price: 200 }]);
    expect(read(7).problems).toMatchObject([{ column: "currency" }]);
  });

  test.each([
    ['<calcPr fullCalcOnLoad="1"/>', 0],
    ['<calcPr calcMode="manual" calcOnSave="0"/>', 4],
  ])("formula under %s is not trusted", (settings, value) => {
    const rows = [
      [...HEADER, "sale price"],
      ["A", "Tea", 5, { formula: "C2*0.9", value }],
    ];
    expect(outcome(xlsx(rows, settings))).toMatch(/^2 sale_price: is a formula with no stored result/);
  });

  test.each([
    [{ value: 46480, format: 14 }, "", "2027-04-04T00:00Z"],
    [{ value: 45018, format: "dd.mm.yyyy" }, '<workbookPr date1904="1"/>', "2027-04-04T00:00Z"],
    [{ value: 46480.749999999, format: 22 }, "", "2027-04-03T18:00Z"],
    [{ value: "2027-04-03T00:00:00", type: "d" }, "", "2027-04-04T00:00Z"],
    [46480, "", undefined],
    [{ value: 0.5, format: "h:mm" }, "", undefined],
  ])("end %j (%s) is %s", (cell, settings, iso) => {
    const { products } = readContent(
      xlsx(
        [
          [...HEADER, "ends"],
          ["A", "Tea", 1, cell],
        ],
        settings,
      ),
    );
    expect(products.map(({ ends }) => ends)).toEqual(iso ? [Date.parse(iso) / 1000] : []);
  });

  test.each([
    [{ value: 2048172639503, format: "0.00E+00" }, /^2048172639503 100$/],
    [{ value: 1234567, format: "#,##0" }, /^1234567 100$/],
    [{ value: 42, format: "0000" }, /^0042 100$/],
    [{ value: "1.23456789012345E+17" }, /^2 sku: .*more than the 15 digits/],
    [{ value: 46034, format: "mmm-yy" }, /^2 sku: .*turned into a date/],
  ])("SKU %j gives %s", (cell, expected) => expect(outcome(xlsx([HEADER, [cell, "Tea", 1]]))).toMatch(expected));

  test("text is put together from its runs, and a size from its format", () => {
    const value = "<r><t>Tea &amp;_x000D_</t></r><r><t>&#128512; jam</t></r><rPh><t>guide</t></rPh>";
    const rows = [
      ["name", "price", "quantity"],
      [{ type: "inlineStr", value }, 3, { value: 0.75, format: '0.0" l"' }],
    ];
    expect(tagOf(readContent(xlsx(rows)).products[0])).toMatchObject({ name: "Tea & 😀 jam", unitPrice: "€4.00/L" });
  });

  describe("sheet", () => {
    const priced = (name, price, more) => ({ name, rows: [HEADER, ["A", "Tea", price]], ...more });
    const book = (...sheets) => workbookOf(sheets).toBuffer();

    test("is the one that is visible and has products", () => {
      const notes = { name: "Notes", rows: [["Read me"]] };
      const { products, source } = readContent(book(notes, priced("Old", 1, { state: "hidden" }), priced("New", 2)));
      expect([products[0].price, source.sheet]).toEqual([200, "New"]);
    });

    test("must be named where two have products", () => {
      const both = book(priced("May", 1), priced("June", 2));
      expect(() => readContent(both)).toThrow(/"May", "June" each have products; choose with --sheet/);
      expect(() => readContent(both, { sheet: "July" })).toThrow(/no sheet "July"; its sheets are "May", "June"/);
      expect(outcome(both, { sheet: "june" })).toBe("A 200");
    });

    test("gives a merged cell to each of its rows", () => {
      const rows = [
        [...HEADER, "ends"],
        ["A", "Tea", 1, "2027-04-03"],
        ["B", "Jam", 2],
        ["C", "Oil", 3],
      ];
      const end = Date.UTC(2027, 3, 4) / 1000;
      expect(readContent(book({ name: "List", rows, merged: "D2:D3" })).products.map(({ ends }) => ends)).toEqual([
        end,
        end,
        undefined,
      ]);
    });

    test("is read with what it hides, and a warning", () => {
      const { products, source } = readContent(book(priced("List", 1, { hiddenRows: [2], hiddenColumn: 3 })));
      expect(products).toHaveLength(1);
      expect(source.warnings.join("\n")).toMatch(/hidden rows.*row 2.*\nhidden columns.*"price"/);
    });
  });

  test("damage is named", () => {
    const zip = zipOf([HEADER, ["A", "Tea", 1]]);
    const path = "xl/worksheets/sheet1.xml";
    zip.updateFile(path, Buffer.from(zip.readAsText(path).replace("</sheetData></worksheet>", "")));
    expect(() => readContent(zip.toBuffer())).toThrow(/workbook is damaged/);
    expect(() => readContent(xlsx([HEADER]).subarray(0, 300))).toThrow(/workbook is damaged/);
    zip.deleteFile("xl/workbook.xml");
    expect(() => readContent(zip.toBuffer())).toThrow(/no XLSX workbook/);
  });
});

describe("JSON", () => {
  test.each([
    ['[{"sku": "A", "name": "Tea", "price": 1.99}]'],
    ['\ufeff{"shop": {"name": "Ours"}, "products": [{"SKU": "A", "Name": "Tea", "price": "1,99", "tags": ["x"]}]}'],
    ['{"data": {"items": [{"sku": "A", "name": "Tea", "price": 199e-2, "barcode": null}]}}'],
    ['{"sku": "A", "name": "Tea", "price": 1.9900000000000002}\n{}\n'],
    ['{"sku": "A", "name": "Tea", "price": 1.99}'],
    ['[["sku", "name", "price"], ["A", "Tea", 1.99]]'],
  ])("%s gives the one product", (text) => expect(outcome(text)).toBe("A 199"));

  test.each([
    ['"price": 1.299', /^1 price: "1.299" has more decimals/],
    ['"price": 1.990000000000000001', /^1 price: .*more decimals/],
    ['"price": 1e999', /^1 price: .*more than 12 digits/],
    ['"price": 1, "price": 2', /^1 price: is given twice/],
    ['"price": 1, "Price": 2', /^1 price: .*given twice/],
    ['"price": [1, 2]', /^1 price: is a list/],
    ['"price": null', /^1 price: is empty/],
    ['"price": 1, "sku": 12345678901234567891', /^12345678901234567891 100$/],
    ['"price": 1, "__proto__": {"sku": "B"}', /^row-1 100$/],
  ])("with %s gives %s", (fields, expected) => {
    expect(outcome(`[{"name": "Tea", ${fields}}]`, { locale: "de-DE" })).toMatch(expected);
  });

  test("warns of a list that it passes over", () => {
    const text = '{"products": [{"name": "Tea", "price": 2}], "offers": [{"name": "Tea", "price": 1}]}';
    expect(readContent(text).source.warnings).toEqual(['ignoring the lists "offers"']);
  });

  test("has columns for nested keys, a currency beside its list, and items that are no products", () => {
    const text = '{"currency": "CHF", "items": [{"name": "Tea", "price": {"gross": 2, "net": 1}}, null]}';
    expect(readContent(text, { map: { price: "price.gross" } })).toMatchObject({
      products: [{ price: 200, currency: "CHF" }],
      problems: [{ row: 2, column: null }],
    });
  });

  test.each([
    ['[\n{"name": "Tea",}]', /not valid JSON.*in line 2/],
    ["[]", /list of products is empty/],
    ["[".repeat(50_000), /nested too deeply/],
    ['{"may": [{"name": "Tea"}], "june": [{"name": "Tea"}]}', /several lists/],
    ['{"products": [{"name": "Tea", "price": 199}], "problems": []}', /report from check/],
  ])("that cannot be read is refused (%#)", (text, message) => expect(() => readContent(text)).toThrow(message));
});

describe("a limit", () => {
  /** A workbook whose directory states another unpacked size for its sheet. */
  function stating(size) {
    const bytes = xlsx([HEADER, ...Array(200).fill(["A", "Tea", 1])]);
    const [nameOffset, sizeOffset] = [46, 24];
    bytes.writeUInt32LE(size, bytes.lastIndexOf("xl/worksheets/sheet1.xml") - nameOffset + sizeOffset);
    return bytes;
  }

  test.each([
    [/128 MB when it is unpacked/, () => stating(2 ** 31)],
    [/unpacks to more than its stated size/, () => stating(100)],
    [/unpacks to more than its stated size/, () => stating(0)],
    [/250,000 rows/, () => `name,price\n${"a,1\n".repeat(250_001)}`],
    [/250,000 rows/, () => `[${"{},".repeat(250_000)}{}]`],
    [/2,000,000 lines/, () => "\n".repeat(2_000_001)],
    [/1,000,000 bytes in a line/, () => ",".repeat(1_000_002)],
    [/2,000 columns/, () => `name,price${",".repeat(2000)}`],
  ])("is named: %s", (message, make) => expect(() => readContent(make())).toThrow(message));

  test("on size is checked before the file is read", () => {
    const path = scratchFile("p.csv", "name,price\n");
    truncateSync(path, 65 * 2 ** 20);
    expect(() => readCatalog(path)).toThrow(/over the limit/);
  });
});

describe("in every format", () => {
  const settings = { seed: SEED, numRuns: 40 };
  const filesOf = (rows) => [
    [HEADER, ...rows].map((row) => row.join(",")).join("\n"),
    JSON.stringify(rows.map(([sku, name, price]) => ({ sku, name, price }))),
    xlsx([HEADER, ...rows]),
  ];

  test("a price that was worked out in floating point is exact", () => {
    const factors = fc.array(fc.tuple(fc.integer({ min: 1, max: 9_999_999 }), fc.integer({ min: 1, max: 99 })), {
      minLength: 1,
    });
    const isExact = fc.property(factors, (pairs) => {
      const rows = pairs.map(([cents, count], index) => [`S${index}`, "Tea", (cents / 100) * count]);
      const expected = pairs.map(([cents, count], index) => `S${index} ${cents * count}`).join("\n");
      for (const file of filesOf(rows)) expect(outcome(file)).toBe(expected);
    });
    fc.assert(isExact, settings);
  });

  test("a changed byte gives a catalog or a plain error", () => {
    const isHandled = fc.property(fc.nat(), fc.nat(255), (place, byte) => {
      for (const file of filesOf([["A", "Tea", 1.99]]).map((content) => Buffer.from(content))) {
        file[place % file.length] = byte;
        try {
          readContent(file);
        } catch (error) {
          expect(error).toBeInstanceOf(ShelfinkError);
        }
      }
    });
    fc.assert(isHandled, { ...settings, numRuns: 200 });
  });
});
