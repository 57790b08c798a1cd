import { describe, expect, it, onTestFinished } from "vitest";
import { renderTag } from "../../../host/picture/render.js";
import { SimulatedConsole } from "../../../host/repl/simulated-console.js";
import { isUnfinished } from "../../../host/repl/typed-code.js";
import { loadPanel } from "../../../host/target/panels.js";
import { imageOf } from "../../helpers/images.js";
import { differingPixels } from "../../helpers/pictures.js";
import { MILK, PANEL } from "../../helpers/wire.js";

const SHOW_MILK = `label.show(${JSON.stringify(MILK)})`;

async function started(board) {
  const [printed, glasses] = [[], []];
  const print = (text) => printed.push(text);
  const listener = { print, onProblem: print, onGlass: (glass) => glasses.push(glass) };
  const label = await SimulatedConsole.start(await imageOf(PANEL, {}, board), listener);
  onTestFinished(() => label.close());
  const enter = async (...statements) => {
    printed.length = 0;
    for (const typed of statements) await label.enter(typed);
    return printed.join("\n");
  };
  return { label, enter, printed, glasses };
}

const wrongPixels = (glass, tag) => differingPixels(glass, renderTag(tag, loadPanel(PANEL)));

describe("the simulated console", () => {
  it.each([
    [["6*7"], "=42"],
    [['"Café €"', '"€".length'], '="Café €"\n=3'],
    [["{a: [1, NaN, undefined], b: () => 0}"], "={ a: [ 1, NaN, undefined ], b: function () { ... } }"],
    [["const a = 1; let b = 2; class C {}", "const a = 3", "[a, b, typeof C]"], /=\[ 3, 2, "function" \]$/],
    [["var ring = []; ring[0] = ring"], "=[ [ [ [ [ ... ] ] ] ] ]"],
    [['console.log("a", [1]) // a comment'], "a [ 1 ]\n=undefined"],
    [["label.status().needsTime"], "=false"],
    [['label.show({name: "Tea", price: 1.5})'], "Uncaught Error: price must be text: put it in quotes"],
    [["lable.show()"], "Uncaught ReferenceError: lable is not defined"],
    [['JSON.parse("{")'], /^Uncaught SyntaxError: .*$/],
    [["1 +* 2"], "Uncaught SyntaxError: Unexpected token (1:3)"],
    [["throw null"], "Uncaught null"],
    [["label.receive()"], /^Uncaught TypeError: .*\n {4}at .*image:\d+:\d+/],
    [["E.reboot()", "typeof label"], '="object"'],
  ])("answers %j", async (statements, answer) => {
    const { enter } = await started();
    expect(await enter(...statements)).toEqual(answer instanceof RegExp ? expect.stringMatching(answer) : answer);
  });

  it.each(["mdbt42q", "waveshare-esp32"])("gives the glass after a refresh, and stays awake, on %s", async (board) => {
    const { label, enter, glasses } = await started(board);
    expect(await enter(SHOW_MILK)).toBe("=undefined\nTag shown");
    expect(wrongPixels(glasses.at(-1), MILK)).toBe(0);
    await enter("var kept = 1");
    for (let ticks = 0; ticks < 60; ticks++) await label.passTime(10_000);
    expect(await enter("kept")).toBe("=1");
  });

  it("runs timers as time passes, and is not held up by one that never ends", async () => {
    const { label, enter, glasses, printed } = await started();
    await enter("(function again() { setTimeout(again, 500) })()", `setTimeout(() => ${SHOW_MILK}, 3000)`);
    expect(glasses).toEqual([]);
    await label.passTime(20_000);
    expect([printed.at(-1), wrongPixels(glasses.at(-1), MILK)]).toEqual(["Tag shown", 0]);
  });
});

it.each([
  ["f({a: 1,\n", true],
  ["{a: 1,\n", true],
  ["{a: 1, b: 2,\n", true],
  ["{a: 1, b: 2}\n", false],
  ["`a\n", true],
  ["/* a\n", true],
  ["1 +\n", true],
  ['"a\n', false],
  ["f())\n", false],
])("%j waits for more: %s", (code, waits) => {
  expect(isUnfinished(code)).toBe(waits);
});
