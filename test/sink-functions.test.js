import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { sinkFunctions } from "../host/build/sink-functions.js";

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

test("a function that stands alone gets copies of constants and is passed the rest, and its own variables start afresh", () => {
  const sunk = sinkFunctions(
    alone(
      "const base = 10; const shared = { calls: base }; /** @startsAfresh */ let own = 0;",
      "return [home(1), home(2), home(0) && shared.calls];",
    ),
  ).toString();
  expect([...runInNewContext(sunk)]).toEqual([11, 12, 13]);
  expect(sunk).toMatch(/\}\)\(function home\(shared,more\)/);
});

test.each([
  [alone("const base = 1; const shared = {}; let own = 0;"), /cannot share the variable own/],
  [
    alone(
      "const base = 1; const shared = {}; /** @startsAfresh */ let own = 0;",
      "return [(shared) => home(1), shared];",
    ),
    /shared, which is hidden there/,
  ],
])("one that would then behave differently fails the build (%#)", (script, message) => {
  expect(() => sinkFunctions(script)).toThrow(message);
});

test("an object that only such a function uses keeps its value between calls", () => {
  const script =
    "(function () { const kept = { calls: 0 }; /** @standsAlone */ function home() { return ++kept.calls; } return [home(), home()]; })()";
  expect([...runInNewContext(sinkFunctions(script).toString())]).toEqual([1, 2]);
});
