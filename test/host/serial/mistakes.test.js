import { expect, it, onTestFinished, vi } from "vitest";
import { MistakeFilter } from "../../../host/serial/mistakes.js";

const frame = (place, code = "x()") => `${place}\r\n${code}\r\n  ^\r\n`;
const TYPED = frame("    at REPL (:1:34)");
const IN_TIMER = frame("    at :1:14");
const IMAGE = frame("    at g (.bootcde:3:91)", ">=1)throw new g()");
// A function with no name is printed in its place.
const NAMELESS = frame("    at function (t) {\r\n  const n=c.schedule (.bootcde:5:2689)");
const BENCH = frame("    at shelfink.bench:4:174");
const OLD_IMAGE = frame(" at line 3 col 91 in .bootcde");
const OLD_TYPED = frame('in function "show" called from line 1 col 34');
const REFUSAL = "Error: price must be text: put it in quotes";

function filtered(pieces) {
  let shown = "";
  const filter = new MistakeFilter((text) => (shown += text));
  for (const piece of pieces) filter.write(piece);
  return shown;
}

it.each([
  ["a refused call", REFUSAL, IMAGE + NAMELESS + TYPED, false],
  ["a refused bench call", 'Error: cannot read "zz"', BENCH + IMAGE + TYPED, false],
  ["a call refused in a typed timer", REFUSAL, IMAGE + IN_TIMER, false],
  ["a misspelt name", 'ReferenceError: "lable" is not defined', TYPED, false],
  ["a slip in a typed callback", 'Error: Function "x" not found!', IN_TIMER + IMAGE, false],
  ["a refused call on 2v26", REFUSAL, OLD_IMAGE + OLD_TYPED, false],
  ["the interpreter's error in the firmware", "Error: Cannot read property 'a' of undefined", IMAGE + TYPED, true],
  ["a type error in the firmware", "TypeError: expecting a number", NAMELESS + TYPED, true],
  ["what the firmware throws with nothing typed", "Error: unknown font format 9", IMAGE + IMAGE, true],
  ["the same on 2v26", "Error: unknown font format 9", `${OLD_IMAGE}in function called from system\r\n`, true],
  ["an error in a module of the user's", "Error: Too late", frame("    at mine:1:2") + TYPED, true],
])("%s: %s", (_, headline, trace, isKept) => {
  const around = (middle) => `>x()\r\n\r\x1b[JUncaught ${headline}\r\n${middle}>print(1)\r\n    at once\r\n>`;
  for (const pieces of [[around(trace)], [...around(trace)]])
    expect(filtered(pieces)).toBe(around(isKept ? trace : ""));
});

it("holds back neither the prompt nor, for long, a trace that was cut off", () => {
  expect(filtered(["Uncaught x\r\n>"])).toBe("Uncaught x\r\n>");
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const shown = [];
  const cutOff = `Uncaught InternalError: x\r\n${IMAGE}    at h (.boo`;
  new MistakeFilter((text) => shown.push(text)).write(cutOff);
  vi.runAllTimers();
  expect(shown.join("")).toBe(cutOff);
});
