import { chmodSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { bind, forget, readBindings } from "../../../host/shop/bindings.js";
import { Shop } from "../../../host/shop/shop.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";
import { idOf, runIn, shopWith } from "../../helpers/shop.js";

const keyPathOf = (shop) => join(shop.folder, "key.json");
const keyOf = (shop) => JSON.parse(readFileSync(keyPathOf(shop), "utf8")).key;
const skusOf = (shop) => shop.labels().map(({ sku }) => sku);

describe("the shop's folder", () => {
  it("is its owner's alone, and shows no key when it is printed", async () => {
    const shop = await shopWith("TEA");
    const modeOf = (name) => statSync(join(shop.folder, name)).mode & 0o777;
    expect(readdirSync(shop.folder)).toEqual(["key.json", "labels.json"]);
    expect([".", "key.json", "labels.json"].map(modeOf)).toEqual([0o700, 0o600, 0o600]);
    expect(inspect([shop, shop.keyOf(shop.labels()[0])], { showHidden: true })).not.toMatch(/Buffer|[0-9a-f]{64}/);
  });

  it("keeps its key, and makes one only when asked", async () => {
    const shop = await shopWith("TEA");
    const key = keyOf(shop);
    expect(keyOf(Shop.open(shop.folder, { create: true }))).toBe(key);
    expect(() => Shop.open(scratchFolder())).toThrow("there is no shop");
    rmSync(keyPathOf(shop));
    expect(() => Shop.open(shop.folder, { create: true })).toThrow("restore it from a backup");
  });

  it("touches no file of the user's as it makes its key", () => {
    const folder = scratchFolder();
    const copy = join(folder, `key.json.${process.pid}`);
    writeFileSync(copy, "an older key");
    Shop.open(folder, { create: true });
    expect(readFileSync(copy, "utf8")).toBe("an older key");
  });

  it("writes no list that it could not read again", async () => {
    const shop = await shopWith("TEA");
    const swell = ([label]) => (label.name = "x".repeat(64 * 1024 * 1024));
    await expect(shop.update(swell).then(() => {})).rejects.toThrow("over the limit");
    expect(skusOf(shop)).toEqual(["TEA"]);
  });

  it("refuses a key that others can read", async () => {
    const shop = await shopWith();
    chmodSync(keyPathOf(shop), 0o640);
    expect(() => Shop.open(shop.folder)).toThrow("chmod 600");
  });

  it("names a damaged or newer file, and quotes none of the key", async () => {
    const shop = await shopWith("TEA");
    const key = keyOf(shop);
    for (const text of [`x${key}`, `{"version": 1, "key": "${key}0"}`, "null", ""]) {
      writeFileSync(keyPathOf(shop), text);
      expect(() => Shop.open(shop.folder)).toThrow(/key\.json is damaged \((?!.*[0-9a-f]{8})/);
    }
    writeFileSync(join(shop.folder, "labels.json"), '{"version": 2}');
    await expect(shop.update(() => {})).rejects.toThrow("newer shelfink");
  });

  it("loses no change when several are made at once, and keeps fields that it does not know", async () => {
    const shop = await shopWith({ aisle: 7 });
    const add = () => Shop.open(shop.folder).update(([label]) => label.counter++);
    await Promise.all(Array.from({ length: 12 }, add));
    expect(shop.labels()).toMatchObject([{ counter: 12, aisle: 7 }]);
  });
});

describe("bindings", () => {
  const named = () => shopWith({ name: "Aisle 1" }, { name: "twin" }, { name: "Twin" });

  it("go by id or name, and refuse a name that two labels have", async () => {
    const shop = await named();
    await bind(shop, [
      { label: " aisle 1", sku: "TEA" },
      { label: "A0000002", sku: "007" },
    ]);
    expect(skusOf(shop)).toEqual(["TEA", undefined, "007"]);
    await expect(bind(shop, [{ label: "twin", sku: "JAM" }])).rejects.toThrow("a0000001, a0000002");
    await forget(shop, [idOf(1), idOf(1)]);
    expect(skusOf(shop)).toEqual(["TEA", "007"]);
  });

  it.each([
    ["plain", 'label,sku\nAisle 1,"A,1"\na0000001,007\n'],
    ["from a spreadsheet", "\uFEFFsep=;\r\nShelves;;\r\n SKU ;Label;Note\r\nA,1; Aisle 1 ;x\r\n;;\r\n007;a0000001\r\n"],
    ["in JSON", '[{"label": "Aisle\u00a01", "sku": "A,1"}, {"label": "a0000001", "sku": "007"}]'],
    ["in UTF-16", Buffer.from("\uFEFFlabel\tsku\rAisle 1\tA,1\ra0000001\t007", "utf16le")],
  ])("are read from a file %s", async (_, content) => {
    const shop = await named();
    await bind(shop, readBindings(scratchFile("bindings.csv", content)));
    expect(skusOf(shop)).toEqual(["A,1", "007", undefined]);
  });

  it.each([
    ["nowhere,JAM", 'row 3: the shop has no label "nowhere"'],
    ["a0000000,JAM", 'row 3: "a0000000" has two SKUs'],
    ["a0000001,4.80001E+12", "has lost digits"],
    ["a0000001,", "row 3: the SKU is empty"],
    ["a0000001,A,1", "row 3: it has more cells"],
  ])("are all refused for the row %s", async (row, message) => {
    const shop = await named();
    const file = scratchFile("bindings.csv", `label,sku\nAisle 1,TEA\n${row}\n`);
    await expect((async () => bind(shop, readBindings(file)))()).rejects.toThrow(message);
    expect(skusOf(shop)).toEqual([undefined, undefined, undefined]);
  });

  it("are refused where the header leaves a column in doubt", () => {
    const file = scratchFile("bindings.csv", "label,sku,SKU\nAisle 1,OLD,NEW\n");
    expect(() => readBindings(file)).toThrow("row 1: it has two columns named sku");
  });

  it("are made and ended on the command line, where names stay text", async () => {
    const shop = await shopWith({ name: "\x1b[2Jshelf" });
    const bound = await runIn(shop, ["bind", idOf(0), "TEA"]);
    expect(bound).toMatchObject({ status: 0, stdout: 'a0000000 "\\u001b[2Jshelf"\t"TEA"\tshown from the next push\n' });
    expect(skusOf(shop)).toEqual(["TEA"]);
    expect((await runIn(shop, ["bind", idOf(0)])).status).toBe(2);
    await runIn(shop, ["unbind", idOf(0)]);
    expect(skusOf(shop)).toEqual([undefined]);
    await runIn(shop, ["forget", idOf(0)]);
    expect(shop.labels()).toEqual([]);
  });
});
