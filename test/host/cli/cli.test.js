import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { emptyQuoteFilter } from "../../../host/cli/empty-quotes.js";
import { formatRows } from "../../../host/cli/print-rows.js";
import { ownPath } from "../../../host/files.js";
import { shelfink } from "../../helpers/cli.js";
import { imageOf } from "../../helpers/images.js";
import { readPng } from "../../helpers/pictures.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";
import { SLOW } from "../../helpers/slow.js";

const EXAMPLES = ownPath("examples", "products.csv");
const TARGET = ["--board", "mdbt42q", "--panel", "e0213a189"];

function expectOneLine({ status, stdout, stderr }, expectedStatus, message) {
  expect(stderr).toMatch(/^shelfink: .*\n$/);
  expect(stderr).toMatch(message);
  expect({ status, stdout }).toEqual({ status: expectedStatus, stdout: "" });
}

describe("a mistake gets one line", () => {
  test.each([
    [
      ["build", "--board", "mdbt42q", "--panel", "big"],
      2,
      /unknown panel "big".*e0213a179, e0213a189, e0213a216, e0215a29, e0583a01/,
    ],
    [
      ["build", "--board", "uno\nx", "--panel", "e0213a189"],
      2,
      /unknown board.*mdbt42q, nrf52-dk.*path of a board file/,
    ],
    [["build", "--board", ".", "--panel", "e0213a189"], 1, /it is a folder; give a JSON board file/],
    [["build", "--panel", "e0213a189"], 2, /give --board: .*mdbt42q.*or a board file/],
    [["render", EXAMPLES], 2, /give --panel: e0213a179, e0213a189/],
    [["repl", "--port", "2323"], 2, /such as tcp:\/\/127\.0\.0\.1:2323\./],
    [["status", "--port", "localhost:2323"], 2, /such as tcp:\/\/localhost:2323\./],
    [["examples", "--out", join(EXAMPLES, "x")], 1, /cannot write/],
    [["render", EXAMPLES, "--panel", "e0213a189", "--font", EXAMPLES], 1, /holds no outline font; give a TrueType/],
    [["render", EXAMPLES, "--panel", "e0213a189", "--font", "absent.ttf"], 1, /cannot read absent.ttf/],
    [["build", ...TARGET, "--layout", "absent.ts"], 1, /cannot read absent.ts/],
    [["build", ...TARGET, "--sensor", "lm35"], 2, /panel, panel-lm75, lm75, mcu/],
    [["build", ...TARGET, "--rotation", "45"], 2, /0, 90, 180 or 270/],
    [["simulate", EXAMPLES, ...TARGET, "--temperature", "4,5"], 2, /degrees Celsius from -55 to 128/],
    [["simulate", EXAMPLES, ...TARGET, "--temperature", "300"], 2, /degrees Celsius from -55 to 128/],
    [["simulate", EXAMPLES, ...TARGET, "--fault", "fire"], 2, /busy-high, busy-low/],
    [["simulate", "absent.csv", ...TARGET], 1, /cannot read absent.csv: no such file.*CSV file/],
    [["simulate", EXAMPLES, ...TARGET, "--engine", "v8"], 2, /node, espruino/],
    [["render", ownPath("test/golden/e0213a189.png"), "--panel", "e0213a189"], 1, /not UTF-8/],
    [["render", EXAMPLES, "--panel", "e0213a189", "--out", join(EXAMPLES, "x")], 1, /cannot write/],
    [["check", EXAMPLES, "--locale", "xx!"], 2, /such as en-GB/],
    [["check", EXAMPLES, "--currency", "euros"], 2, /such as EUR/],
    [["check", "/dev/null"], 1, /it is a device/],
    [["biuld"], 2, /unknown command.*build/],
  ])("%j", (args, status, message) => expectOneLine(shelfink(args), status, message));

  test.each([
    [{ PATH: "", SHELFINK_ESPRUINO: "" }, /espruino-linux is not on the PATH/],
    [{ SHELFINK_ESPRUINO: "absent" }, /SHELFINK_ESPRUINO is absent, which cannot be run/],
    [{ SHELFINK_ESPRUINO: process.execPath }, /must be the Linux build of Espruino/],
  ])("the interpreter with %j", (env, message) => {
    expectOneLine(shelfink(["simulate", EXAMPLES, ...TARGET, "--engine", "espruino"], env), 1, message);
  });
});

test("help describes the panels, and puts a command's own flags before those for reading the file", () => {
  expect(shelfink(["render", "--help"]).stdout).toMatch(
    /--panel[^]*--currency[^]*e0213a179 +2.13" black, white and red/,
  );
});

test("examples copies every file, and keeps one that was edited", () => {
  const out = scratchFolder();
  writeFileSync(join(out, "offers.csv"), "mine");
  const { status, stdout } = shelfink(["examples", "--out", out]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("offers.csv\talready there")]);
  const namesIn = (folder) => readdirSync(folder, { recursive: true }).sort();
  expect(namesIn(out)).toEqual(namesIn(ownPath("examples")));
  expect(readFileSync(join(out, "offers.csv"), "utf8")).toBe("mine");
  expect(readFileSync(join(out, "products.csv"))).toEqual(readFileSync(EXAMPLES));
});

test("a terminal gets columns, which one long cell does not widen", () => {
  const long = "x".repeat(41);
  const rows = [
    ["A", "Green\x1btea", "1.99"],
    ["JAM", undefined, "2.49", "over"],
    ["B", long, "3"],
  ];
  expect(formatRows(rows, true)).toEqual(["A    Green tea  1.99", "JAM  -          2.49  over", `B    ${long}  3`]);
  expect(formatRows(rows, false)[0]).toBe("A\tGreen tea\t1.99");
});

test.each(["\n", "\r\n"])("a trace loses only its empty quotes, with lines that end in %j", (end) => {
  const kept = ["    at g (:1:3)", "g()", "  ^", "", "🍵", "", "  ^2", ">"];
  const printed = ["    at f (:1:9)", "", "        ^", ...kept].join(end);
  for (const pieces of [[printed], [...printed]])
    expect(pieces.map(emptyQuoteFilter()).join("")).toBe(["    at f (:1:9)", ...kept].join(end));
});

describe("build", () => {
  test("writes the image and accounts for every byte", () => {
    const out = scratchFolder();
    const { storageBytes, parts } = JSON.parse(shelfink(["build", ...TARGET, "--out", out, "--json"]).stdout);
    expect(storageBytes).toBe(statSync(join(out, "shelfink.bootcde")).size + parts["Storage header"]);
    expect(Object.values(parts).reduce((sum, bytes) => sum + bytes)).toBe(storageBytes);
    expect(Object.keys(parts)).toEqual(expect.arrayContaining(["fonts", "layout", "raster", "panel", "plan"]));
    expect(shelfink(["build", ...TARGET]).stdout).toMatch(
      new RegExp(`${parts.fonts} +fonts[^]*${storageBytes} +bytes in all`),
    );
  });

  test("fails, and writes nothing, when the image does not fit", SLOW, () => {
    const board = scratchFile("tiny.json", JSON.stringify({ version: 1, extends: "mdbt42q", storageBytes: 8192 }));
    const out = scratchFolder();
    expectOneLine(
      shelfink(["build", "--board", board, "--panel", "e0213a189", "--out", out]),
      1,
      /does not fit.*tiny has 8192/,
    );
    expect(readdirSync(out)).toEqual([]);
  });

  test("an image holds one driver, and is pretokenised", async () => {
    const [ssd, ek] = [await imageOf("e0213a189"), await imageOf("e0583a01")];
    const drivers = ({ sourceMap }) =>
      JSON.parse(sourceMap).sources.flatMap((file) => /panel\/(ssd1680|ek79686)\.ts$/.exec(file)?.[1] ?? []);
    expect([drivers(ssd), drivers(ek)]).toEqual([["ssd1680"], ["ek79686"]]);
    expect([ssd, ek].map(({ bytes }) => bytes.includes("software reset"))).toEqual([true, false]);
    expect(["function(", "atob"].filter((word) => ssd.script.includes(word) && !ssd.bytes.includes(word))).toHaveLength(
      2,
    );
  });
});

describe("simulate", () => {
  const simulate = (...flags) => {
    const out = scratchFolder();
    const { status, stderr } = shelfink(["simulate", EXAMPLES, ...TARGET, "--out", out, ...flags]);
    return { status, stderr, out, report: JSON.parse(readFileSync(join(out, "report.json"), "utf8")) };
  };

  test("reports the temperature, its source and the waveform", SLOW, () => {
    expect(simulate("--sensor", "lm75", "--temperature", "4.5")).toMatchObject({
      status: 0,
      stderr: "",
      report: { temperature: 4.5, sensor: "lm75", waveformTemperature: 4.5, refreshes: 1 },
    });
  });

  test("fails in the cold, unless forced", () => {
    expect(simulate("--temperature", "-5")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^shelfink: Update failed: refresh held back: -5 C is outside.*\n$/),
      report: { temperature: -5, waveformTemperature: null, refreshes: 0, violations: [], deepSleep: true },
    });
    expect(simulate("--temperature", "-5", "--force")).toMatchObject({ status: 0, report: { waveformTemperature: 0 } });
  });

  test("warns of each fallback, and still succeeds", SLOW, () => {
    expect(simulate("--sensor", "lm75", "--fault", "no-lm75", "--fault", "sda-unreadable")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning: no temperature from lm75.*\n.*warning: no temperature from panel/),
      report: { sensor: "mcu", errors: [] },
    });
  });

  test("turns a tag as render does", SLOW, () => {
    const { out } = simulate("--rotation", "90");
    shelfink(["render", EXAMPLES, "--panel", "e0213a189", "--rotation", "90", "--out", out]);
    expect(readPng(readFileSync(join(out, "glass.png")))).toMatchObject({ width: 122, height: 250 });
    expect(readFileSync(join(out, "glass.png"))).toEqual(readFileSync(join(out, "MILK-1L.png")));
  });
});

describe("render", () => {
  test("keeps users' text as text in file names and in the page", () => {
    const skus = ["../up", "a/b", "A%2Fb", "CON", "tea", "TEA", '<i>"', "x".repeat(300)];
    const rows = skus.map((sku) => `${sku};<script>alert(1)</script>;1`);
    const out = join(scratchFolder(), "out");
    const file = scratchFile("<b>.csv", ["sku;name;price", ...rows].join("\n"));
    expect(shelfink(["render", file, "--panel", "e0213a189", "--currency", "EUR", "--out", out]).status).toBe(0);

    const pictures = readdirSync(out).filter((name) => name.endsWith(".png"));
    expect(new Set(pictures.map((name) => name.toLowerCase())).size).toBe(skus.length);
    expect(readdirSync(join(out, ".."))).toEqual(["out"]);
    const page = readFileSync(join(out, "index.html"), "utf8");
    expect(page).not.toMatch(/<script>alert|<i>|<b>/);
    expect(
      [...page.matchAll(/"true-size" src="(.*?)"/g)].map(([, source]) => decodeURIComponent(source)).sort(),
    ).toEqual(pictures.sort());
  });

  test("warns where a turned tag is too narrow for its barcode", () => {
    const { status, stderr } = shelfink(["render", EXAMPLES, "--panel", "e0213a216", "--rotation", "90"]);
    expect([status, stderr]).toEqual([
      0,
      expect.stringContaining("row 2: the barcode's bars and quiet zones are wider than the tag"),
    ]);
  });

  test("draws the example layout's rows, and tells where a layout lacks its file or its rows", SLOW, () => {
    const [rows, layout] = ["csv", "ts"].map((type) => ownPath("examples", "layouts", `side-bar.${type}`));
    const render = (...args) => shelfink(["render", "--panel", "e0213a179", ...args]);
    expect(render(rows, "--layout", layout)).toMatchObject({ status: 0, stderr: "" });
    expect(render(rows)).toMatchObject({ status: 1, stderr: expect.stringContaining("with --layout") });
    expect(render(EXAMPLES, "--layout", layout)).toMatchObject({
      status: 0,
      stderr: "shelfink: warning: no row has side-bar in its layout column\n",
    });
  });

  test("draws the good rows, names the others, and fails", () => {
    const file = scratchFile("p.csv", "sku,name,price,currency\nA,Tea,free,EUR\nB,Jam,2,EUR\nC,Yacht,888888888888,KWD");
    const out = scratchFolder();
    const { status, stderr } = shelfink(["render", file, "--panel", "e0215a29", "--out", out]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/row 2, price: "free".*\n.*row 4: price is too long/);
    expect(readdirSync(out).sort()).toEqual(["B.png", "index.html"]);
  });
});

test("check prints products and problems as JSON", () => {
  const file = scratchFile("p.csv", "sku,name,price,was_price\nA,Tea,1.99,2.49\nB,Jam,free,");
  const { status, stdout } = shelfink(["check", file, "--currency", "eur", "--json"]);
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toEqual({
    products: [{ sku: "A", name: "Tea", price: 199, currency: "EUR", wasPrice: 249, barcode: null }],
    problems: [{ row: 3, column: "price", message: '"free" is not a number such as 1.99' }],
  });
});
