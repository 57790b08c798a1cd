import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { shelfink } from "../../helpers/cli.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);

const ROWS = [
  "sku;name;price;quantity;barcode",
  "CREAM;Crème fraîche;2.35;200 g;2055489060371",
  "JAM;Plum jam;1.10;a jar;",
  "a#b?;</figure><script>document.title = 'ran'</script><img src=x onerror=alert(1)>;3;;",
  "BAD;Tea;free;;",
  "TEA;茶;4;;",
];

async function openSheet() {
  const out = scratchFolder();
  shelfink([
    "render",
    scratchFile("shop.csv", ROWS.join("\n")),
    "--panel",
    "e0213a189",
    "--currency",
    "EUR",
    "--out",
    out,
  ]);
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 2000 } });
  const troubles = [];
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()));
  page.on("request", (request) => request.url().startsWith("file:") || troubles.push(request.url()));
  await page.goto(pathToFileURL(join(out, "index.html")).href);
  return { page, troubles };
}

describe.skipIf(!executablePath)("the contact sheet, in a real browser", () => {
  test("shows each tag at its true size and enlarged, with its warnings beside it, and runs nothing of the file's", async () => {
    const { page, troubles } = await openSheet();
    const jam = page.locator("figure", { hasText: "Plum jam" });
    const [small, large, note] = await Promise.all(
      [".true-size", ".enlarged", ".note"].map((part) => jam.locator(part).boundingBox()),
    );
    // The datasheet gives the active area as 48.55 by 23.70 mm.
    expect((small.width * 25.4) / 96).toBeCloseTo(48.55, 0);
    expect((small.height * 25.4) / 96).toBeCloseTo(23.7, 0);
    expect([large.width, large.height]).toEqual([500, 244]);
    expect([note.x >= large.x + large.width, note.y < large.y + large.height]).toEqual([true, true]);
    expect(await jam.locator(".note").textContent()).toMatch(/no unit price: "a jar"/);

    const widths = await page
      .locator("img")
      .evaluateAll((images) => Promise.all(images.map((image) => image.decode().then(() => image.naturalWidth))));
    expect(widths).toEqual(Array(8).fill(250));
    expect(await page.locator("figure").nth(2).textContent()).toContain("<script>document.title");
    expect([await page.title(), troubles]).toEqual(["shop.csv", []]);
  });

  test("finds tags by name, SKU, price, barcode and warning", async () => {
    const { page, troubles } = await openSheet();
    const shown = async () =>
      (await page.locator("figure:visible strong").allTextContents()).map((text) => text.split(":")[0]);
    for (const [words, skus] of [
      ["FRAICHE creme", ["CREAM"]],
      ["1.10", ["JAM"]],
      ["2055489", ["CREAM"]],
      ["--font", ["TEA"]],
      ["free", ["Row 5"]],
      ["(.*", []],
      ["", ["CREAM", "JAM", "a#b?", "Row 5", "TEA"]],
    ]) {
      await page.getByRole("searchbox").fill(words);
      await page.keyboard.press("Enter");
      expect([await shown(), await page.locator("output").textContent()]).toEqual([skus, `${skus.length} of 5`]);
    }
    await page.getByLabel("Only with warnings").check();
    expect([await shown(), troubles]).toEqual([["JAM", "Row 5", "TEA"], []]);
  });
});
