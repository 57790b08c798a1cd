import { runInNewContext } from "node:vm";
import { ESLint } from "eslint";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { checkDialect } from "../../../host/build/dialect/check.js";
import { buildImage } from "../../../host/build/image.js";
import { ownPath } from "../../../host/files.js";
import { loadBoard } from "../../../host/target/boards.js";
import { loadPanel } from "../../../host/target/panels.js";
import { interpreter } from "../../helpers/engines.js";
import { editedImage } from "../../helpers/images.js";
import { runOnInterpreter } from "../../helpers/interpreter.js";
import { scratchFile } from "../../helpers/scratch.js";
import { sweep } from "../../helpers/slow.js";

// Each is a function body that gives one result on Node, and another or an error on Espruino.
const DIFFERENT = [
  ["var f=[]; for (let i=0;i<3;i++) f.push(()=>i); return f[0]()", /closures of a loop/],
  ["var f=[]; for (const i of [1,2]) f.push(()=>i); return f[0]()", /closures of a loop/],
  ["switch (1) { default: return 0; case 1: return 1 }", /put it last/],
  ['return /a{2}/.test("aa")', /quantifier \{2\}/],
  ['return /ab?c/.test("ac")', /quantifier \?/],
  ['return /a+?/.test("aa")', /quantifier \+\?/],
  ['return /(ab)+c/.test("ababc")', /repeated group/],
  ['return /(?:a)b/.test("ab")', /non-capturing/],
  ['return /\\bab/.test("x ab")', /lack \\b/],
  ['return /(a)\\1/.test("aa")', /backreference/],
  ['return new RegExp("a{2}").test("aa")', /made at run time/],
  ["return /[!-\\x84]/.test(String.fromCharCode(0x81))", /range across 7F/],
  ["return 0.3 === 3 / 10", /decimal fractions/],
  ["return (2.5).toFixed(0)", /rounds halves/],
  ["return [1,2,3,4,5,6,7,8].sort((a,b)=>a%2-b%2).join()", /not stable/],
  ["var a=1; if (a) return\n42", /line break after return/],
  ["function f(){throw 1} try { return {a:f(), b:{}} } catch (e) { return 2 }", /skip catch/],
  ["return f(); function f(){return 1}", /does not hoist/],
  ["function g(){return f()} var a=g(); function f(){return 1} return a", /does not hoist/],
  ["var g=()=>f(), a=[1].map(g); function f(){return 1} return a[0]", /does not hoist/],
  ["x=1; var x; return x", /does not hoist/],
  ["var {a}={a:1}; return a", /destructuring/],
  ["var [a]=[1]; return a", /destructuring/],
  ["return [...[1]][0]", /spread/],
  ["return ((...a)=>a[0])(1)", /rest/],
  ["function f(a=1){return a} return f()", /default parameters/],
  ['return {["a"]:1}.a', /computed keys/],
  ["a: for(;;) break a; return 1", /labels/],
  ["var a; return a?.b", /\?\./],
  ["var a; a??=1; return a", /logical assignment/],
  ["return 2**3", /\*\*/],
  ["return typeof async function(){}", /async/],
  ["function* f(){} return 1", /generators/],
  ['class A extends Error{constructor(){super("a")}} return new A().message', /subclasses of Error/],
  ["function f(of){return of} return f(1)", /variables named of/],
  ["return String(1n)", /BigInt/],
  ...["Map", "Set", "Symbol", "Intl", "BigInt"].map((name) => [`return typeof ${name}`, new RegExp(`'${name}'`)]),
  ...["Promise.race", "Array.from", "Math.trunc", "Math.imul", "Number.isInteger", "Object.freeze"].map((name) => [
    `return typeof ${name}`,
    /lacks it/,
  ]),
  ["return typeof Promise.resolve().finally", /lacks it/],
  ["return typeof [].flat", /lacks it/],
];

// These differ only on builds without Unicode support, or once they are pretokenised.
const DIFFERENT_ON_A_BOARD = [
  ['return "€".length', /strings are bytes/],
  ['return "\\u20ac".charCodeAt(0)', /strings are bytes/],
  ["return `é`", /strings are bytes/],
  ["var a=1; return a- -a", /pretokeniser would join/],
];

const ALLOWED = [
  "function g(){return f()} function f(){return 1} return g()",
  "function f(n){return n?f(n-1):0} return f(2)",
  "var f=[]; for (let i=0;i<3;i++){const j=i; f.push(()=>j)} return f[1]()",
  "class A{b(){return `${1}`}} var a=null??2; return new A().b()+{a}.a",
  'switch (1) { case 1: return /^[a-c]+\\d*$/.test("ab1"); default: return 0 }',
  'return "\\xe9".charCodeAt(0)',
];

const wrapped = (body) => `(function(){${body}})()`;
const problemsIn = (body) => checkDialect(wrapped(body), []).map(({ message }) => message);

describe("the check on the bundle", () => {
  test.each([...DIFFERENT, ...DIFFERENT_ON_A_BOARD])("refuses %j", (body, message) => {
    expect(problemsIn(body).join("\n")).toMatch(message);
  });

  test.each(ALLOWED)("allows %j", (body) => expect(problemsIn(body)).toEqual([]));

  test("cannot be switched off by a comment", () => {
    expect(problemsIn("/* eslint-disable */ return 2**3")).toContain("Espruino lacks **");
  });

  sweep(test).each([
    ["print(digitalRead(1) ** 2);", /Espruino lacks \*\* \(firmware\/main.ts:\d+\)/],
    ["print(digitalRead(1).toFixed(0));", /rounds halves/],
    ["print(Math.trunc(digitalRead(1)));", /Math.trunc/],
    ["print(structuredClone(1));", /'structuredClone' is not defined/],
  ])("fails the build for %j", async (statement, message) => {
    const outcome = editedImage("e0213a189", "main.ts", /global.label = label;/, `$& ${statement}`).then(() => "built");
    await expect(outcome).rejects.toThrow(message);
  });

  sweep(test).each([
    ["later();function later(){}", /does not hoist/],
    ["a:for(;;)break a;", /lacks labels/],
  ])("fails the build when a late step brings in %j", async (statement, message) => {
    const late = { name: "late", renderChunk: (code) => ({ code: code + statement, map: null }) };
    const outcome = buildImage(loadBoard("mdbt42q"), loadPanel("e0213a189"), [late]).then(() => "built");
    await expect(outcome).rejects.toThrow(message);
  });
});

describe.skipIf(!interpreter)("the real interpreter", () => {
  const onEspruino = (body) => runOnInterpreter(Buffer.from(`print("@" + ${wrapped(body)})`));
  const onNode = (body) => [String(runInNewContext(wrapped(body)))];

  test.each(DIFFERENT)("does run %j differently", (body) => expect(onEspruino(body)).not.toEqual(onNode(body)));
  test.each(ALLOWED)("runs %j as Node does", (body) => expect(onEspruino(body)).toEqual(onNode(body)));
});

describe("the editor", () => {
  test("gets the same errors from ESLint, in the firmware only", async () => {
    const eslint = new ESLint({ cwd: ownPath() });
    const messages = async (body, filePath) =>
      (await eslint.lintText(wrapped(body), { filePath }))[0].messages.map(({ message }) => message).join("\n");
    for (const [body, message] of [...DIFFERENT, ...DIFFERENT_ON_A_BOARD]) {
      expect(await messages(body, "firmware/example.ts")).toMatch(message);
    }
    expect(await messages("return 2**3", "host/example.ts")).not.toMatch(/Espruino/);
  });

  test("gets errors from the type library for what Espruino lacks", () => {
    const lacking = [
      "new Map()",
      "Symbol()",
      "Math.trunc(1)",
      "[1].flat()",
      "[1].sort()",
      "(1).toFixed(0)",
      "Object.freeze({})",
    ];
    const file = scratchFile("example.ts", ["Math.floor(1)", ...lacking].join(";\n"));
    const { config } = ts.readConfigFile(ownPath("firmware", "tsconfig.json"), ts.sys.readFile);
    const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, ownPath("firmware"));
    const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram([...fileNames, file], options));
    const lines = diagnostics.map(({ file, start }) => file.getLineAndCharacterOfPosition(start).line);
    expect(lines).toEqual(lacking.map((_, index) => index + 1));
  });
});
