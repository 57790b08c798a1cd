import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { restructure } from "../../../host/build/minifier.js";
import { sinkFunctions } from "../../../host/build/sink-functions.js";
import { standAlone } from "../../../host/build/stand-alone.js";

const HELPERS = "const base = 1; function inner() { return base; } function helper() { return inner() + inner(); }";
const home = (body, parameters = "") => `/** @ownsHelpers */ function home(${parameters}) { ${body} }`;

test.each([
  ["only the home calls them", `${home("return helper() + helper();")} home();`, []],
  ["another function calls one", `${home("return helper();")} function other() { return inner(); }`, ["inner"]],
  ["the script itself calls one", `${home("return helper();")} helper();`, ["inner", "helper"]],
  ["one is passed as a value", home("return [0].map(helper)[0];"), []],
  ["the home hides a name that one needs", home("return helper();", "base"), ["inner"]],
  ["nothing is marked", "function home() { return helper(); }", ["inner", "helper"]],
])("where %s, the right helpers stay outside and the result is the same", (_, rest, outside) => {
  const probe = "return [home(), typeof inner, typeof helper];";
  const script = `(function () { ${HELPERS} ${rest} PROBE })()`;
  const run = (code) => [...runInNewContext(code.replace("PROBE", probe))];
  const kinds = ["inner", "helper"].map((name) => (outside.includes(name) ? "function" : "undefined"));
  expect(run(sinkFunctions(script).toString())).toEqual([run(script)[0], ...kinds]);
});

const alone = (before, after = "return [home(1), home(2), shared.calls, typeof own];") =>
  `(function () { ${before} /** @standsAlone */ function home(more) { shared.calls++; return (own += base + more); } ${after} })()`;

const setApart = (script) => restructure(sinkFunctions(script).toString(), standAlone).code;

test("a function that stands alone is passed what it shares, and its own variables start afresh", () => {
  const before = "const base = 10; const shared = { calls: base }; /** @startsAfresh */ let own = 0;";
  for (const after of [
    "return [home(1), home(2), home(0) && shared.calls];",
    "return [11, home(2), shared.calls + 2];",
  ]) {
    const moved = setApart(alone(before, after));
    expect([...runInNewContext(moved)]).toEqual([11, 12, 13]);
    expect(moved).toMatch(/\}\)\(function\(\$\d+,\$\d+,\$\d+\)/);
  }
});

test("it is passed the right variable where another hides its name", () => {
  const before = "const base = 1; const shared = { calls: 0 }; /** @startsAfresh */ let own = 0;";
  expect(runInNewContext(setApart(alone(before, "return ((shared) => home(shared))(5) + shared.calls;")))).toBe(7);
});

test("a marked function that only it needs moves inside it, with its own helpers", () => {
  const script = `(function () { ${HELPERS} ${home("return helper() + helper();")}
    /** @standsAlone */ function outer() { return [home(), home()]; } return outer(); })()`;
  const sunk = sinkFunctions(script).toString();
  expect([...runInNewContext(sunk, { $standsAlone: (marked) => marked })]).toEqual([4, 4]);
  expect(sunk).toMatch(/\$standsAlone\(function\(\) \{function home\(\) \{[^{]*function inner[^]*function helper/);
});

test("it cannot share a variable that changes", () => {
  expect(() => sinkFunctions(alone("const base = 1; const shared = {}; let own = 0;"))).toThrow(
    /cannot share the variable own/,
  );
});

test("an object that only such a function uses keeps its value between calls", () => {
  const script =
    "(function () { const kept = { calls: 0 }; /** @standsAlone */ function home() { return ++kept.calls; } return [home(), home()]; })()";
  expect([...runInNewContext(setApart(script))]).toEqual([1, 2]);
});
