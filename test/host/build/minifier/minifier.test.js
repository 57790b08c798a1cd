import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { TraceMap } from "@jridgewell/trace-mapping";
import { describe, expect, onTestFinished, test } from "vitest";
import { addAliases } from "../../../../host/build/minifier/aliases.js";
import { checkDialect } from "../../../../host/build/dialect/check.js";
import { packMessages } from "../../../../host/build/minifier/pack-messages.js";
import { pretokenise } from "../../../../host/build/pretokenise.js";
import { KEYWORDS, reservedProperties, shortPropertyNames } from "../../../../host/build/minifier/property-names.js";
import { originOf } from "../../../../host/build/size-report.js";
import { STORED_NAMES } from "../../../../host/build/stored-names.js";
import { tighten } from "../../../../host/build/minifier/tighten.js";
import { useArrows } from "../../../../host/build/minifier/use-arrows.js";
import { ownPath } from "../../../../host/files.js";
import { interpreter } from "../../../helpers/engines.js";
import { editedImage, imageOf } from "../../../helpers/images.js";
import { runOnInterpreter } from "../../../helpers/interpreter.js";
import { sweep } from "../../../helpers/slow.js";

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

describeRewrite("using arrows", useArrows, [
  [
    "function a(b){return b+1}function c(d,e){return a(d)*e}return c(1,2)",
    "const a=(b)=>(b+1);const c=(d,e)=>(a(d)*e);return c(1,2)",
  ],
  ["function a(){return this.b}return{b:3,a}.a()"],
  ["function a(){return arguments.length}return a(1,2)"],
  ["function a(b){b++;return b}return a(1)"],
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

  test("never writes the byte that a stack trace would take for a long text", () => {
    const script = packed(wrapped(`return ${JSON.stringify(words.repeat(3))}`));
    expect(script).toMatch(/[\xd3-\xd9]/);
    expect(script).not.toContain("\xd2");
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
    const names = shortPropertyNames("x.rare,x.usual,x.usual,x.length,x.later", ["length", "a"]);
    expect(["usual", "rare", "later", "length"].map((name) => names.get(name))).toEqual(["b", "c", "d", undefined]);
  });

  test("are shared only by the methods of different literals", () => {
    const script =
      "x={open(){},shut(){},size:1};y={send(){},done(){}};x.open(),x.shut(),y.send(),y.done&&y.done(x.size)";
    const names = shortPropertyNames(script, []);
    expect(names.get("send")).toBe(names.get("open"));
    expect(new Set(["open", "shut", "size", "done"].map((name) => names.get(name))).size).toBe(4);
  });

  test("of the stored form go to no other property, however many there are", () => {
    const script = Array.from({ length: 2000 }, (_, index) => `x.name${index}`).join();
    const names = shortPropertyNames(script, reservedProperties());
    expect(new Set(names.values()).size).toBe(names.size);
    expect(Object.fromEntries([...names].filter(([, short]) => /^\$./.test(short)))).toEqual(STORED_NAMES);
  });

  sweep(test).each(["e0213a189", "e0583a01"])("are the stored ones in both files for %s", async (panel) => {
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
    expect(() => shortPropertyNames("", reservedProperties())).toThrow(message);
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
