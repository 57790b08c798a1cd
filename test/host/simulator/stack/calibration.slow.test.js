// The Node engine's model of the stack may promise less than the emulated chip leaves, by a little, but never more.
import { expect, test } from "vitest";
import { EXAMPLES, HEAVIEST_TAGS } from "../../../../host/bench/loads.js";
import { tagBody } from "../../../../host/link/frame.js";
import { showCommand } from "../../../../host/repl-text.js";
import { Sender } from "../../../../host/simulator/radio/sender.js";
import { prepareTag } from "../../../../host/tags/prepare.js";
import { describeOnChip, scriptImage } from "../../../helpers/chip.js";
import { boot, enter } from "../../../helpers/label.js";
import { bootGauged, imageWithLayout, SIDE_BAR, TOO_DEEP } from "../../../helpers/stack.js";

const MOST_CAUTION_BYTES = 400;

const PER_KILO = { name: "Mleko", price: "4,99 zł", per: "/kg" };
const NOTICE = { ...PER_KILO, notice: "Привет ".repeat(7).trim() };

const SET_UP = `var free, result, list = [1, 2], text = "abc def 12.5", long = "x".repeat(900), idle = () => {};
  var canvas = Graphics.createArrayBuffer(64, 32, 1, {msb: true}).setFontCustom(long, 32, 2, 8);
  function mark() { free = process.memory().stackFree; return "1"; }
  function deep(levels, act) { if (levels) deep(levels - 1, act); else act(); }`;

const NESTINGS = [
  "mark()",
  "setTimeout(mark, 0)",
  "idle(mark())",
  "Math.abs(mark())",
  "1 + 2 * mark()",
  "result = list && !mark()",
  "var kind = list ? typeof mark() : 0",
  "({key: [list[mark()]]})",
  "`${mark()}`",
  "new Error(mark())",
  "if (list) { mark() }",
  "for (var item of list) { mark() }",
  "do { mark() } while (0)",
  "try { mark() } catch (error) {}",
  "switch (1) { case 1: mark() }",
  "(() => mark())()",
  "(function () { return mark() })()",
  "(function () { idle(); return mark() })()",
  "list.forEach(mark)",
  "list.reduce(mark, 0)",
  "mark.call(0)",
  "mark.apply(0, list)",
  "mark.bind(0, 1)()",
  "text.replace(/a/g, mark)",
];

const NATIVE_CALLS = [
  "text.slice(1)",
  "list.join(',')",
  "new Error('x')",
  "JSON.stringify({key: [1, {key: 'x'}]})",
  "E.toString(text, list)",
  "canvas.stringMetrics(text)",
  "canvas.drawString(text, 1, 1)",
  "canvas.fillPoly([1, 1, 20, 1, 9, 20])",
  "canvas.drawImage({width: 8, height: 2, buffer: new Uint8Array(2)}, 1, 1)",
  "/abc def/.test(text)",
  "/\\d+[.,]\\d+$/.exec(text)",
  "text.replace(/\\D+$/, '')",
  "require('crypto').SHA256(long)",
  "require('crypto').SHA256(E.toFlatString(long))",
];

/** Does the same on Node and on the chip. `compare` checks the least stack that each had left meanwhile. */
async function bootBoth(image, conditions) {
  const { label: node, gauge } = await bootGauged(image, conditions);
  const chip = await boot(image, "nrf52", conditions);
  const onBoth = async (act) => [await act(node), await act(chip)];
  await onBoth((label) => label.settle());
  const compare = async (name, act) => {
    [gauge, chip.chip.gauges].forEach((each) => each.clear());
    await onBoth(act);
    expectCautious(name, gauge.leastFreeBytes, chip.chip.gauges.leastFreeStack, MOST_CAUTION_BYTES);
    expect([node.uncaught, chip.uncaught]).toEqual([[], []]);
  };
  return { onBoth, compare };
}

async function bootBare() {
  const both = await bootBoth(scriptImage(""));
  await both.onBoth((label) => enter(label, SET_UP.replaceAll("\n", "")));
  return both;
}

function expectCautious(name, modelled, real, most) {
  expect.soft(real - modelled, name).toBeGreaterThanOrEqual(0);
  expect.soft(real - modelled, name).toBeLessThanOrEqual(most);
}

describeOnChip("the model of the stack", () => {
  test("gives each kind of nesting its bytes", async () => {
    const { onBoth } = await bootBare();
    for (const code of NESTINGS) {
      const [modelled, real] = await onBoth((label) => enter(label, code).then(() => enter(label, "print(free)")));
      expectCautious(code, Number(modelled), Number(real), 100);
    }
  });

  test("gives each kind of native call its bytes", async () => {
    const { compare } = await bootBare();
    for (const code of NATIVE_CALLS) await compare(code, (label) => label.type(`deep(5, () => { result = ${code} })`));
  });

  test.each([
    ["e0213a189", "standard", SIDE_BAR],
    ["e0213a189", "side-bar", SIDE_BAR],
    ["e0213a189", "too-deep", TOO_DEEP],
    ["e0583a01-red", "standard", SIDE_BAR],
  ])("follows whole updates on %s in the layout %s", async (panel, layout, path) => {
    const image = await imageWithLayout(path, panel);
    const sender = new Sender(image.board);
    // Spare stack would also change what label.show does, so only the layout that needs it has it.
    const { compare } = await bootBoth(image, { state: sender.state, hasBigStack: path === TOO_DEEP });
    const tags = [layout === "standard" ? NOTICE : PER_KILO, layout === "standard" ? HEAVIEST_TAGS[0] : EXAMPLES[0]];
    const [typed, framed] = tags.map(
      (tag) => prepareTag({ ...tag, layout }, image.panel, { layouts: image.layouts }).tag,
    );
    await compare("typed", (label) => enter(label, showCommand(typed)));
    const frame = sender.frameOf(tagBody(framed));
    await compare("framed", (label) => sender.deliver(label, frame).then(() => label.settle()));
  });
});
