import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { sinkFunctions } from "../host/build/sink-functions.js";

const HELPERS = "const base = 1; function inner() { return base; } function helper() { return inner() + inner(); }";
const home = (body, parameters = "") => `/** @ownsHelpers */ function home(${parameters}) { ${body} }`;

test.each([
  ["only the home calls them", `${home("return helper() + helper();")} home();`, []],
  ["another function calls one", `${home("return helper();")} function other() { return inner(); }`, ["inner"]],
  ["the script itself calls one", `${home("return helper();")} helper();`, ["inner", "helper"]],
  ["one is passed as a value", home("return [0].map(helper)[0];"), ["inner", "helper"]],
  ["the home hides a name that one needs", home("return helper();", "base"), ["inner"]],
  ["nothing is marked", "function home() { return helper(); }", ["inner", "helper"]],
])("where %s, the right helpers stay outside and the result is the same", (_, rest, outside) => {
  const probe = "return [home(), typeof inner, typeof helper];";
  const script = `(function () { ${HELPERS} ${rest} PROBE })()`;
  const run = (code) => [...runInNewContext(code.replace("PROBE", probe))];
  const kinds = ["inner", "helper"].map((name) => (outside.includes(name) ? "function" : "undefined"));
  expect(run(sinkFunctions(script).toString())).toEqual([run(script)[0], ...kinds]);
});
