import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { TraceMap } from "@jridgewell/trace-mapping";
import { describe, expect, onTestFinished, test } from "vitest";
import { addAliases } from "../../../host/build/aliases.js";
import { checkDialect } from "../../../host/build/dialect/check.js";
import { flattenLoops } from "../../../host/build/flatten-loops.js";
import { inlineCalls } from "../../../host/build/inline-calls.js";
import { restructure } from "../../../host/build/minifier.js";
import { packMessages } from "../../../host/build/pack-messages.js";
import { pretokenise } from "../../../host/build/pretokenise.js";
import { KEYWORDS, reservedProperties, shortPropertyNames } from "../../../host/build/property-names.js";
import { reuseVariables } from "../../../host/build/reuse-variables.js";
import { shareArguments } from "../../../host/build/share-arguments.js";
import { originOf } from "../../../host/build/size-report.js";
import { markLongBodies } from "../../../host/build/skip-bodies.js";
import { STORED_NAMES } from "../../../host/build/stored-names.js";
import { nodesOf } from "../../../host/build/syntax-tree.js";
import { tighten } from "../../../host/build/tighten.js";
import { useArrows } from "../../../host/build/use-arrows.js";
import { ownPath } from "../../../host/files.js";
import { interpreter } from "../../helpers/engines.js";
import { editedImage, imageOf } from "../../helpers/images.js";
import { runOnInterpreter } from "../../helpers/interpreter.js";

const wrapped = (body) => `(function(){${body}})()`;
const onNode = (script) => String(runInNewContext(script));
const onEspruino = (script) => runOnInterpreter(`print("@"+${script})`)[0];

/** Each case is a function's body, and what it should become. */
function describeRewrite(name, rewrite, cases) {
  describe(name, () => {
    test.each(cases)("rewrites %j to mean the same", (body, expected = body) => {
      const rewritten = String(rewrite(wrapped(body)));
      expect(rewritten).toBe(wrapped(expected));
      expect(onNode(rewritten)).toBe(onNode(wrapped(body)));
      expect(checkDialect(rewritten, ["Error", "Math"])).toEqual([]);
    });

    test.skipIf(!interpreter).each(cases)("has the real interpreter agree on %j", (body) => {
      expect(onEspruino(String(rewrite(wrapped(body))))).toBe(onNode(wrapped(body)));
    });
  });
}

describeRewrite("tightening", tighten, [
  ["return!0+[!1,void 0===void 0].join()", "return true+[false,undefined===undefined].join()"],
  ['try{throw new Error("a")}catch(a){return a.message}', 'try{throw Error("a")}catch(a){return a.message}'],
  ["let a=1,b=2;a++,b++,[a].map(c=>b+=c);return b", "let a=1,b=2\na++\nb++,[a].map(c=>b+=c)\nreturn b"],
  ["let a=1;if(a++,a>1)return a++,a;return 0", "let a=1\na++\nif(a>1)return a++,a\nreturn 0"],
  ["let a=1;return a++,a++,{a}.a", "let a=1\na++\na++\nreturn {a}.a"],
  ["let a=0;for(;a<3;)a++;if(a)a+=2;else a--;return a", "let a=0\nwhile(a<3)a++\nif(a)a+=2\nelse a--\nreturn a"],
  ["let a=3;for(;a--;);if(a)return;a=1;return a", "let a=3\nwhile(a--);if(a)return;a=1\nreturn a"],
  ['const a=/a/;return a.test("a")'],
  ["let a=1;a++,function(){a++}();return a", "let a=1\na++,function(){a++}()\nreturn a"],
  ["const a={if:6};return a.if/=2,a.if/3", 'const a={if:6}\na["if"]/=2\nreturn a["if"]/3'],
  ["let a=1;!a||a++;{let b=a;a+=b}return!a||a++,a", "let a=1\n!a||a++\n{let b=a\na+=b}!a||a++\nreturn a"],
]);

describeRewrite("sharing arguments", shareArguments, [
  ["const a=1;return function(b,c){return b-c}(a,2)", "const $shared0=1;return function(c){return $shared0-c}(2)"],
  ["const a=1;return function(a,b){return a-b}(2,a)", "const $shared0=1;return function(a){return a-$shared0}(2)"],
  ["const a=1;return(b=>(c=>c)(b))(a)", "const $shared0=1;return(()=>(()=>$shared0)())()"],
  ["const a=1;return function(b){return++b}(a)+a"],
  ["let a=1;const b=function(c){return()=>c}(a);a=2;return b()"],
  ["const a=1;return function(b){return arguments[0]}(a)"],
  ["const a=[];for(const b of[1,2])a.push(function(c){return()=>c}(b));return a[0]()"],
]);

/** Each case is a function's body, and how often `pattern` should be in it afterwards. */
function describeRestructuring(name, rewrite, pattern, cases) {
  const rewritten = (body) =>
    String(tighten(restructure(wrapped(`return ${wrapped(body)}`), rewrite).code.slice(0, -1)));
  describe(name, () => {
    test.each(cases)("keeps the meaning of %j", (body, count) => {
      expect(onNode(rewritten(body))).toBe(onNode(wrapped(body)));
      expect(rewritten(body).match(pattern) ?? []).toHaveLength(count);
    });

    test.skipIf(!interpreter).each(cases)("has the real interpreter agree on %j", (body) => {
      expect(onEspruino(rewritten(body))).toBe(onNode(wrapped(body)));
    });
  });
}

describeRestructuring("inlining calls", inlineCalls, /function/g, [
  ["let a=1;return function(a,b){return a+=2,[a,b].join()}(a)+a", 2],
  ["let a=1;!function(a,b){a++}(a);return a", 1],
  ["let a=1;return a++,function(b){if(b>1)return 5;a++}(a)", 1],
  ["let a=0;if(!a)return function(){a++}();return 7", 1],
  ["const a=2,b=function(c){const a=c*3;return a}(a),c=b+a;return c", 1],
  ["let a=2;a=function(b){const c=a+b;return c*a}(1);return a", 1],
  ["let a=0;a||function(){a=1}(),a&&function(){a+=2}(),a>5?function(){a=0}():a++;return a", 2],
  ["let a=0;if(function(){a=3}(),a>2)a++;return a", 1],
  ["let a=1;!function(){if(a)return;a=5}();a++;return a", 2],
  ["const a=function(){if(1)return 2;return 3}();return a", 2],
  ["const a=b=>b?function(){return 1}():2;return[a(0),a(1)].join()", 1],
  ["return function(){return arguments.length}(1,2)", 3],
  ["let a=1;!function(){function b(){return 2}a=b()}();return a", 3],
]);

describeRestructuring("reusing variables", reuseVariables, /\b(const|let)\b/g, [
  ["const a=2;const b=a*3;const c=b+1;return c", 1],
  ["const a=2;const b=a*3;return a+b", 2],
  ["const a=2;const f=()=>a;const b=3;return f()+b", 3],
  ["const a=2;const b=a+1;const f=()=>b;const c=9;return f()+c", 3],
  ["const a=2;let b=0;for(const c of[1,2]){b+=a;const d=c*5;b+=d}return b", 4],
  ["const a=[1,2];let b=a.length;for(const c of[3,4])b+=c;return b", 2],
  ["const a=3;const b=[a];const c=b.length;for(let d=0;d<2;d++)b.push(d+c);return b.join()", 3],
  ["const a=1;const b=[];b.push(a);for(const c of[1,2]){const d=c;b.push(()=>d)}return b[1]()+''+b[2]()", 4],
  ["const a=1;let b=a;{let c;b+=c===undefined}return b", 2],
  ["const a=4;let b=1;{const c=b+1;b=function(d){return a+d}(c)}return b", 3],
]);

describeRestructuring("flattening loops", flattenLoops, /\bvar\b/g, [
  ["let a=0;for(let b=0;b<3;b++){const c=2*b;a+=c}for(const b of[1,2])a+=b;return a", 3],
  ["const a=[];for(const b of[1,2]){let c;if(b<2)c=b;a.push(''+c)}return a.join()", 1],
  ["const a=[];for(const b of[1,2]){const c=b;a.push(()=>c)}return a[0]()+''+a[1]()", 1],
  ["let a=1;{const b=2;a+=b}return a", 0],
]);

describeRestructuring("using arrows", useArrows, /=>/g, [
  ["function a(b){return b+1}function c(d,e){return a(d)*e}return c(1,2)", 2],
  ["function a(){return this.b}return{b:3,a}.a()", 0],
  ["function a(){return arguments.length}return a(1,2)", 0],
  ["function a(b){b++;return b}return a(1)", 0],
]);

const often = (code) => Array(20).fill(code).join("+");
describeRewrite("aliasing", (code) => addAliases(code, ["length", "slice", "abs"]), [
  [`return ${often("[].length")}`, `const $alias0="length";return ${often("[][$alias0]")}`],
  [`return ${often("[1,2].slice(1)")}`, `const $alias0="slice";return ${often("[1,2][$alias0](1)")}`],
  [
    `return function(){return ${often('"word"')}}()`,
    `return function(){const $alias0="word";return ${often(" $alias0 ")}}()`,
  ],
  [`return ${often("new Error(1).message")}`, `const $alias0=Error;return ${often(" $alias0 (1).message")}`],
  [`return ${often("Math.abs(-1)")}`, `const $alias0=Math.abs;return ${often(" $alias0 (-1)")}`],
  [`return ${often("4096")}`, `const $alias0=4096;return ${often(" $alias0 ")}`],
  [`return ${often('{"word":1}.word')}+"rare".length`],
]);

describe("packing messages", () => {
  const words = readFileSync(ownPath("LICENSE"), "latin1").replace(/[^\n -~]/g, "");
  const packed = (script) => String(packMessages(script));
  const cases = [
    `return [${words.split("\n").map((line) => JSON.stringify(line))}].join("|")`,
    'const a=1,b=2;return a+b+" is the sum of the "+a+b+(a?" and the rest of the "+b:"")',
    'const a="#\\xe9$&";return`${a}${a} is the text, and the ${a.length} is the length`+a',
    'let a=0;return"the first is "+(++a)+" and the next is "+(++a)',
    'try{throw Error("the "+"the".length)}catch(a){return a.message}',
    'try{throw new Error("the "+"the".length)}catch(a){return[a instanceof Error,a.message].join()}',
  ];

  test.each(cases.map((body, index) => [index, body]))("keeps the text of case %i", (_, body) => {
    expect(packed(wrapped(body))).toContain('$unpack("');
    expect(onNode(packed(wrapped(body)))).toBe(onNode(wrapped(body)));
  });

  test.skipIf(!interpreter).each(cases.map((body, index) => [index, body]))("and on Espruino, of %i", (_, body) => {
    expect(onEspruino(packed(wrapped(body)))).toBe(onEspruino(wrapped(body)));
  });

  test("makes a page of prose shorter, with its unpacker", () => {
    const script = wrapped(`return ${JSON.stringify(words)}`);
    expect(pretokenise(packed(script)).length).toBeLessThan(words.length);
  });

  test.each(['return"power on"', 'return"a b c d".split(" ")', 'return"see # for the rest"', 'return{"a b c d":1}'])(
    "leaves %j alone",
    (body) => expect(packed(wrapped(body))).toBe(wrapped(body)),
  );
});

describe("skipping long bodies", () => {
  const long = (result) => `let sum=0;${"sum+=step;".repeat(70)}return ${result}`;
  const marked = (body) => String(markLongBodies(wrapped(`const step=2;print("@"+function(){${body}}())`)));
  const cases = [
    ["a declaration", `function a(b){${long("b?a(b-1)+sum:0")}}[1].map(a);return a(2)`, 1],
    ["a method", `return{c:3,let(b){${long("sum+b+this.c+arguments.length")}}}.let(1)`, 1],
    ["an arrow", `return[1,2].map(b=>{${long("sum*b")}}).join()`, 1],
    ["one in another", `return function(){${long(`sum+function(){${long('sum+"}"')}}()`)}}()`, 2],
    ["an arrow that uses this", `return{c:3,a(){return(()=>{${long("sum+this.c")}})()}}.a()`, 1],
    ["a text like the marks", `const a="@body";return a+"@end"`, 0],
  ];
  const printed = (script) => {
    const lines = [];
    runInNewContext(script, { print: (line) => lines.push(line.slice(1)) });
    return lines;
  };

  test.each(cases)("keeps the meaning of %s", (_, body, count) => {
    expect(printed(marked(body))).toEqual([onNode(wrapped(`const step=2;${body}`))]);
    expect(pretokenise(marked(body)).toString("latin1").split("{0}.$(")).toHaveLength(count + 1);
  });

  test.skipIf(!interpreter).each(cases)("has the real interpreter agree on %s", (_, body) => {
    expect(runOnInterpreter(marked(body))).toEqual(printed(marked(body)));
  });
});

test("only calls on strings take their quick names", async () => {
  const { script } = await imageOf("e0213a189", { vcomMillivolts: -1700 });
  const [, slice] = /String\.prototype,\{(\w+):""\.slice/.exec(script);
  expect(script).toContain(`.toISOString().${slice}(5,19)`);
  expect(script).toMatch(/\[0\],\w\.slice\(1\)/);
});

describe("pretokenising", () => {
  test("writes one digit as text, and leaves strings alone", () => {
    expect([...pretokenise('f(7,10,"\\xd4\\x01")')]).toEqual([
      ...Buffer.from("f(7,\xd4\n,\xd1\x02\xd4\x01)", "latin1"),
    ]);
  });

  test
    .skipIf(!interpreter)
    .each([
      "let e=1\nlet x=2\ne=3\ne+=4\nx=0\nx+=5\n_=300\n_++\nreturn [e,x,_,-1,2-1,7 .toString(2),1.5,{1:2}[1]].join()",
      ...KEYWORDS.map(
        (name) => `const a={${name}:1},b={${name}(c){return c}}\na.${name}++\nreturn b.${name}(a.${name})`,
      ),
    ])("keeps the meaning of %j", (body) => expect(onEspruino(wrapped(body))).toBe(onNode(wrapped(body))));
});

describe("short names", () => {
  test("go first to the properties that are used most, and never to reserved ones", () => {
    const names = shortPropertyNames(["x.rare,x.usual,x.usual,x.length", "x.later"], ["length", "a"]);
    expect(["usual", "rare", "later", "length"].map((name) => names.get(name))).toEqual(["b", "c", "d", undefined]);
  });

  test("are shared only by the methods of different literals", () => {
    const script =
      "x={open(){},shut(){},size:1};y={send(){},done(){}};x.open(),x.shut(),y.send(),y.done&&y.done(x.size)";
    const names = shortPropertyNames([script], []);
    expect(names.get("send")).toBe(names.get("open"));
    expect(new Set(["open", "shut", "size", "done"].map((name) => names.get(name))).size).toBe(4);
  });

  test("of the stored form go to no other property, however many there are", () => {
    const script = Array.from({ length: 2000 }, (_, index) => `x.name${index}`).join();
    const names = shortPropertyNames([script], reservedProperties());
    expect(new Set(names.values()).size).toBe(names.size);
    expect(Object.fromEntries([...names].filter(([, short]) => /^\$./.test(short)))).toEqual(STORED_NAMES);
  });

  test.each(["e0213a189", "e0583a01"])("are the stored ones in both files for %s", async (panel) => {
    const literal = (keys) => `{${keys.map((key, index) => `${key}:${1001 + index}`)}}`;
    const probe = `print(${literal(Object.keys(STORED_NAMES))});`;
    const image = await editedImage(panel, "main.ts", /global.label = label;/, `$& ${probe}`);
    expect(image.script).toContain(literal(Object.values(STORED_NAMES)));
    expect(image.bench.script).toContain(`.${STORED_NAMES.quarterTurns}`);
  });

  test.each([
    ["other", STORED_NAMES.quarterTurns, /that no other has/],
    ["other", "ab", /must be \$ and a letter/],
    ["price", "$Z", /never shortened/],
  ])("cannot store %s as %s", (name, short, message) => {
    STORED_NAMES[name] = short;
    onTestFinished(() => delete STORED_NAMES[name]);
    expect(() => shortPropertyNames([], reservedProperties())).toThrow(message);
  });
});

test("the source map leads from the finished bundle to the source's line", async () => {
  const { script, sourceMap } = await imageOf("e0213a189");
  const text = '"Refreshed"';
  expect(script).toContain(text);
  const before = script.slice(0, script.indexOf(text)).split("\n");
  const { file, line } = originOf(new TraceMap(sourceMap), before.length, before.at(-1).length);
  expect(readFileSync(ownPath("firmware", file), "utf8").split("\n")[line - 1]).toContain(text);
});

test("the functions that stand alone stay outside the bundle's scope", async () => {
  const { script } = await imageOf("e0213a189");
  const call = nodesOf(script).find(({ type }) => type === "CallExpression");
  expect(call.arguments).toHaveLength(2);
  expect(new Set(call.arguments.map(({ type }) => type))).toEqual(new Set(["FunctionExpression"]));
});
