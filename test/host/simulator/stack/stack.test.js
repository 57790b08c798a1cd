import { existsSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { EXAMPLES, HEAVIEST_TAGS } from "../../../../host/bench/loads.js";
import { tagBody } from "../../../../host/link/frame.js";
import { showCommand } from "../../../../host/repl-text.js";
import { LEAST_FREE_STACK_BYTES } from "../../../../host/simulator/nrf52/limits.js";
import { Sender } from "../../../../host/simulator/radio/sender.js";
import { failuresOf, simulateTag } from "../../../../host/simulator/simulate.js";
import { requireShallowLayouts } from "../../../../host/simulator/stack/check-layouts.js";
import { StackGauge } from "../../../../host/simulator/stack/gauge.js";
import { instrument } from "../../../../host/simulator/stack/instrument.js";
import { prepareTag } from "../../../../host/tags/prepare.js";
import { describeOnChip, SWEEP_MS } from "../../../helpers/chip.js";
import { shelfink } from "../../../helpers/cli.js";
import { shopImageOf } from "../../../helpers/images.js";
import { boot, enter } from "../../../helpers/label.js";
import { scratchFolder } from "../../../helpers/scratch.js";
import { SLOW } from "../../../helpers/slow.js";
import { bootGauged, imageWithLayout, SIDE_BAR, TOO_DEEP } from "../../../helpers/stack.js";

const PANEL = "e0213a189";
const DEEP_TAG = { name: "Milk", price: "4,99 zł", per: "/kg", layout: "too-deep" };
const DEEP_WORDS = /the layout .*too-deep.ts goes too deep for an nRF52832's stack, by about \d+ bytes/;

test.each([
  "(a => b => ({ sum: a + b }))(1)(2).sum",
  "Math.max(...[1, 5], ...[3]) + Math.min()",
  "const o = { n: 2, get twice() { return 2 * this.n }, add(k) { return this.twice + k } }; o.add(1)",
  "function f(a) { var a; try { throw a } catch (e) { return e + arguments.length } }\nf(1, (0, 2))",
  "(function () { const local = 7; return eval('local') })()",
  "let n = 0; for (const k of [1, 2]) { if (k > 1) { continue } n += k } `${n}${new Array(2).length}${new Array}`",
  "'a+b'.replace(/[+]/g, sign => sign + sign)",
])("an instrumented script gives what the plain one does: %s", (script) => {
  const $stack = new StackGauge();
  $stack.start();
  expect(runInNewContext(instrument(script, 0), { $stack })).toBe(runInNewContext(script));
  expect($stack.leastFreeBytes).toBeLessThan(7000);
});

describe("a layout that is too deep", () => {
  test("fails a simulation, which names its lines and the cure", async () => {
    const { report } = await simulateTag(await imageWithLayout(TOO_DEEP), DEEP_TAG);
    const [failure] = failuresOf(report);
    expect(failure).toMatch(DEEP_WORDS);
    expect(failure).toMatch(/too-deep.ts:8 > too-deep.ts:9 > too-deep.ts:10 > firmware\/layout\/.*not with forEach/);
  });

  test("is found with no tag of the user's", async () => {
    await expect(requireShallowLayouts(await imageWithLayout(TOO_DEEP))).rejects.toThrow(DEEP_WORDS);
  });

  test("is refused by build, but for a chip with more stack", SLOW, () => {
    const out = scratchFolder();
    const build = (board) =>
      shelfink(["build", "--board", board, "--panel", PANEL, "--layout", TOO_DEEP, "--out", out]);
    expect(build("mdbt42q")).toMatchObject({ status: 1, stderr: expect.stringMatching(DEEP_WORDS) });
    expect(existsSync(join(out, "load.js"))).toBe(false);
    expect(build("lilygo-t5").status).toBe(0);
  });

  describeOnChip("on the emulated chip", () => {
    test("really is short", SLOW, async () => {
      const { report } = await simulateTag(await imageWithLayout(TOO_DEEP), DEEP_TAG, "nrf52", { hasBigStack: true });
      expect(report.leastFreeStackBytes).toBeLessThan(LEAST_FREE_STACK_BYTES);
    });
  });
});

test("the example layout passes", async () => {
  await expect(requireShallowLayouts(await imageWithLayout(SIDE_BAR))).resolves.toBeUndefined();
});

test.each([PANEL, "e0583a01-red"])(
  "no example is too deep on %s, typed or framed, in the standard layout or the side bar",
  { ...SLOW, timeout: SWEEP_MS },
  async (panel) => {
    const image = await imageWithLayout(SIDE_BAR, panel);
    await requireShallowLayouts(image);
    const sender = new Sender(image.board);
    const { label, gauge } = await bootGauged(image, { state: sender.state });
    const sideBars = EXAMPLES.map((tag) => ({ ...tag, layout: "side-bar" }));
    for (const example of [...EXAMPLES, ...HEAVIEST_TAGS, ...sideBars]) {
      const { tag } = prepareTag(example, image.panel, { layouts: image.layouts });
      await sender.send(label, tagBody(tag));
      await label.settle();
      await enter(label, showCommand(tag));
    }
    expect([label.violations, label.uncaught]).toEqual([[], []]);
    expect(gauge.leastFreeBytes).toBeLessThan(2 * LEAST_FREE_STACK_BYTES);
  },
);

test("typed code that never stops calling itself is one violation", async () => {
  const label = await boot(shopImageOf(PANEL));
  await enter(label, "const dive = () => dive(); dive()");
  await enter(label, "dive()");
  expect(label.violations).toEqual([expect.stringMatching(/calls go too deep .*: typed code\. /)]);
});

test("a long write to flash counts, since Espruino copies it onto the stack", async () => {
  const { label, gauge } = await bootGauged(shopImageOf(PANEL));
  await label.settle();
  gauge.clear();
  await label.type('require("Flash").write("\\xff".repeat(4000), 0)');
  expect(gauge.leastFreeBytes).toBeLessThan(7000 - 4000);
});

test("label.show refuses a tag at once at the top of the REPL, and later from further down", async () => {
  const label = await boot(shopImageOf(PANEL));
  const show = showCommand({ name: "Tea", price: "9".repeat(60) });
  expect([await enter(label, show), label.uncaught.splice(0)]).toEqual([[], ["price is too long for this panel"]]);
  expect(await enter(label, `[0].forEach(() => { ${show} })`)).toEqual([
    "Update failed: price is too long for this panel",
  ]);
  expect([label.uncaught, label.violations]).toEqual([[], []]);
});
