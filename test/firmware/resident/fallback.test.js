// Whatever keeps a new price off a panel that works, the old one does not stay.
import { expect, test } from "vitest";
import { INTERRUPTED } from "../../../firmware/job.js";
import { tagBody } from "../../../host/link/frame.js";
import { onEveryEngine, skipOn } from "../../helpers/engines.js";
import { expectOnGlass, statusOf } from "../../helpers/label.js";
import { bootKeyed, DEAR_MILK, logOf, MILK, PANEL, reportOf, sendTag } from "../../helpers/link.js";
import { HOUR_MS, MINUTE_MS } from "../../helpers/time.js";

const STAND_IN = { name: MILK.name, notice: "Please ask for the price" };
/** Only a price is drawn from outlines on a small panel, so this breaks each price and spares the stand-in. */
const breakPrices = (code) => `global.isBroken = true; { const create = Graphics.createArrayBuffer;
  Graphics.createArrayBuffer = (width, height, depth, options) => {
    const canvas = create.call(Graphics, width, height, depth, options);
    if (isBroken) canvas.fillPoly = () => { ${code} };
    return canvas;
  }; }`;

async function showingMilk(engine) {
  const pair = await bootKeyed(engine);
  await sendTag(pair, MILK);
  return pair;
}

async function expectStandIn(pair, cause) {
  expectOnGlass(pair.label, PANEL, STAND_IN);
  expect(await reportOf(pair)).toMatchObject({ counter: 2, showing: "standIn", isFailing: true });
  expect(await statusOf(pair.label)).toMatchObject({ showing: "standIn", error: expect.stringContaining(cause) });
  expect(await logOf(pair.label)).toContain(cause);
}

onEveryEngine((engine) => {
  test("a tag that cannot be laid out gives way to the stand-in at once, and costs no more refreshes", async () => {
    const pair = await showingMilk(engine);
    await pair.sender.send(pair.label, tagBody({ ...DEAR_MILK, layout: "absent" }));
    await pair.label.settle();
    await expectStandIn(pair, "there is no layout absent");
    await pair.label.wait(HOUR_MS);
    expect(pair.label.refreshes).toBe(2);
    await sendTag(pair, DEAR_MILK);
    expectOnGlass(pair.label, PANEL, DEAR_MILK);
    expect(await reportOf(pair)).toMatchObject({ showing: "tag", isFailing: false });
  });

  test("where the stand-in cannot be drawn either, the glass goes white", async () => {
    const pair = await showingMilk(engine);
    const body = tagBody({ ...DEAR_MILK, layout: "absent" }, { standIn: { notice: "Ask" } });
    await pair.sender.send(pair.label, body);
    await pair.label.settle();
    expect(pair.label.glass.pixels.every((pixel) => pixel === 0)).toBe(true);
    expect(await reportOf(pair)).toMatchObject({ showing: "white", isFailing: true });
  });

  test.each([
    ["throws", 'throw new Error("broken")', "broken"],
    ["runs out of memory or stack", "const dive = () => dive(); dive();", INTERRUPTED],
  ])("painting that %s does so too, and the price follows once it can", async (_, code, cause) => {
    if (cause === INTERRUPTED) skipOn(engine, { node: "catches an overflow", espruino: "has no limit to its stack" });
    const pair = await showingMilk(engine);
    await pair.label.type(breakPrices(code));
    await sendTag(pair, DEAR_MILK);
    // The frame was cut off, and the stack may have been used up.
    pair.label.violations.length = 0;
    await expectStandIn(pair, cause);
    await pair.label.type("isBroken = false");
    await pair.label.wait(6 * MINUTE_MS);
    expectOnGlass(pair.label, PANEL, DEAR_MILK);
  });

  test("a panel that fails is not tried with the stand-in", async () => {
    const pair = await showingMilk(engine);
    pair.label.setFaults("busy-unwired");
    const resets = () => pair.label.trace.filter(({ reset }) => reset).length;
    const before = resets();
    await sendTag(pair, DEAR_MILK);
    // One to wake it, and one to recover.
    expect(resets() - before).toBe(2);
  });
});
