import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ownPath } from "../../host/files.js";
import { RED_PIXEL, toPng } from "../../host/picture/picture.js";
import { renderTag } from "../../host/picture/render.js";
import { simulateTag } from "../../host/simulator/simulate.js";
import { boardIds } from "../../host/target/boards.js";
import { decodeBarcode } from "../helpers/decoders.js";
import { shelfink } from "../helpers/cli.js";
import { interpreter, onEveryEngine, skipOn } from "../helpers/engines.js";
import { imageOf } from "../helpers/images.js";
import { differingPixels, readPng } from "../helpers/pictures.js";
import { CREAM, exampleTags, ONE_PANEL_PER_CONTROLLER } from "../helpers/samples.js";
import { scratchFolder } from "../helpers/scratch.js";
import { SLOW, slowUnless, sweep } from "../helpers/slow.js";

const EXAMPLES = ownPath("examples", "products.csv");
const TAGS = Object.values(exampleTags("products.csv"));

describe.each([
  ["e0213a189", 250, 122, "1001"],
  ["e0213a179", 250, 122, "1001"],
  ["e0213a216", 212, 104, "1001"],
  ["e0215a29", 208, 112, "1001"],
  ["e0583a01", 648, 480, "07a5"],
  ["e0583a01-red", 648, 480, "07a5"],
])("%s", (panel, width, height, sleepCommand) => {
  const goldenPicture = ownPath("test", "golden", `${panel}.png`);
  const goldenTrace = ownPath("test", "golden", `${panel}.trace.txt`);
  const digest = (hex) => `${hex.length / 2} bytes, sha256 ${createHash("sha256").update(hex).digest("hex")}`;
  const listed = (trace) =>
    trace
      .map(
        ({ t, cmd = "reset", data = "", read }) =>
          `${t} ${cmd} ${read ? `read ${read}` : data.length > 16 ? digest(data) : data}`.trim() + "\n",
      )
      .join("");

  test.skipIf(!interpreter)("the real interpreter draws the golden picture, with the golden bus traffic", async () => {
    const { glass, trace } = await simulateTag(await imageOf(panel), CREAM, "espruino");
    // Only the real interpreter may write these, or they would prove nothing about the Node engine.
    if (process.env.UPDATE_GOLDEN) {
      writeFileSync(goldenPicture, toPng(glass));
      writeFileSync(goldenTrace, listed(trace));
    }
    expect(differingPixels(glass, readPng(readFileSync(goldenPicture)))).toBe(0);
    expect(listed(trace)).toBe(readFileSync(goldenTrace, "utf8"));
  });

  test("the Node engine draws the golden picture, with the golden bus traffic", async () => {
    const { glass, trace } = await simulateTag(await imageOf(panel), CREAM, "node");
    expect(differingPixels(glass, readPng(readFileSync(goldenPicture)))).toBe(0);
    expect(listed(trace)).toBe(readFileSync(goldenTrace, "utf8"));
  });

  onEveryEngine((engine) => {
    skipOn(engine, { nrf52: "does the main job in the tests of test/host/simulator/nrf52" });

    test(
      "simulate puts on the glass what render draws, and leaves the panel asleep",
      slowUnless(panel === "e0213a189"),
      () => {
        const out = scratchFolder();
        const simulation = shelfink([
          "simulate",
          EXAMPLES,
          "--board",
          "mdbt42q",
          "--panel",
          panel,
          "--engine",
          engine,
          "--out",
          out,
        ]);
        expect([simulation.status, simulation.stderr]).toEqual([0, ""]);
        expect(shelfink(["render", EXAMPLES, "--panel", panel, "--out", out]).status).toBe(0);

        const glass = readPng(readFileSync(join(out, "glass.png")));
        expect(glass).toMatchObject({ width, height });
        expect(differingPixels(glass, readPng(readFileSync(join(out, "MILK-1L.png"))))).toBe(0);
        expect(glass.pixels.includes(RED_PIXEL)).toBe(["e0213a179", "e0583a01-red"].includes(panel));
        expect(decodeBarcode(glass)).toBe("2048172639503");

        const report = JSON.parse(readFileSync(join(out, "report.json"), "utf8"));
        expect(report).toMatchObject({ violations: [], errors: [], refreshes: 1, deepSleep: true });
        // The smallest frame alone takes 212 blocks.
        if (engine === "espruino") expect(report.peakBlocks).toBeGreaterThan(212);
        else expect(report.peakBlocks).toBeNull();

        const trace = readFileSync(join(out, "trace.jsonl"), "utf8").trim().split("\n").map(JSON.parse);
        expect(trace[0]).toEqual({ t: 0, reset: true });
        expect(trace.at(-1).cmd + trace.at(-1).data).toBe(sleepCommand);
      },
    );

    test("every example reaches the glass as rendered, with a barcode that decodes", async () => {
      const image = await imageOf(panel);
      for (const tag of TAGS) {
        const { glass, report } = await simulateTag(image, tag, engine);
        expect(report).toMatchObject({ violations: [], errors: [] });
        expect(differingPixels(glass, renderTag(tag, image.panel))).toBe(0);
        if (tag.barcode) expect(decodeBarcode(glass)).toBe(tag.barcode);
      }
    });
  });

  test.skipIf(!interpreter)(
    "both engines send the same bytes at the same times for every character",
    SLOW,
    async () => {
      const image = await imageOf(panel);
      const latin1 = String.fromCharCode(...Array.from({ length: 224 }, (_, index) => index + 32));
      for (const name of `${latin1}ŒœŠšŸŽž…™€`.match(/.{1,40}/gs)) {
        const tag = { name, price: "1'234 567,890", unitPrice: "$£¥€" };
        const [real, node] = [await simulateTag(image, tag, "espruino"), await simulateTag(image, tag, "node")];
        expect(real.report).toMatchObject({ refreshes: 1, errors: [] });
        expect(listed(real.trace)).toBe(listed(node.trace));
      }
    },
  );
});

describe.each(boardIds())("%s", (board) => {
  onEveryEngine((engine) => {
    skipOn(engine, { nrf52: "does the main job in the tests of test/host/simulator/nrf52" });

    sweep(test).each(ONE_PANEL_PER_CONTROLLER)("drives %s", async (panel) => {
      const image = await imageOf(panel, {}, board);
      const { glass, report } = await simulateTag(image, CREAM, engine);
      expect(report).toMatchObject({ violations: [], errors: [], deepSleep: true });
      expect(differingPixels(glass, renderTag(CREAM, image.panel))).toBe(0);
    });
  });
});

test("the barcode decodes whatever its first digit", async () => {
  const { panel } = await imageOf("e0215a29");
  for (let first = 0; first < 10; first++) {
    const body = `${first}${"01234567890123456789".slice(first, first + 11)}`;
    const sum = [...body].reduce((total, digit, index) => total + digit * (index % 2 ? 3 : 1), 0);
    const barcode = body + ((1000 - sum) % 10);
    expect(decodeBarcode(renderTag({ ...CREAM, barcode }, panel))).toBe(barcode);
  }
});
