import { expect, test } from "vitest";
import { guardCalls } from "../../../../host/build/minifier/guard-calls.js";
import { interpreter } from "../../../helpers/engines.js";
import { runOnInterpreter } from "../../../helpers/interpreter.js";

const HEAD = `()=>{function fail(){throw Error("no")}function pass(){return 1}function later(){[1].map(()=>fail())}
  const use=a=>a,tools={use,fail,mine(a){return this===tools}};`;
const guarded = (code) => guardCalls(`${HEAD}${code}}`).toString().slice(HEAD.length, -1);

test.each([
  ["use(fail())", "use.call(void 0,fail())"],
  ["use(1,[later()])", "use.call(void 0,1,[later()])"],
  ["tools.mine(tools.fail())", "tools.mine.call(tools,tools.fail())"],
  ["(a=>a)((fail()))", "(a=>a).call(void 0,(fail()))"],
  ["use(pass())", "use(pass())"],
  ["use(()=>fail())", "use(()=>fail())"],
  ["Math.max(fail())", "Math.max(fail())"],
])("%s becomes %s", (code, expected) => expect(guarded(code)).toBe(expected));

test.skipIf(!interpreter)("the real interpreter leaks a call whose argument throws, unless it is guarded", () => {
  const script = `(function(){function fail(){throw Error("no")}
    function work(){const big="x".repeat(2000),use=a=>big;use(fail())}
    function attempt(){try{work()}catch(e){}return process.memory().usage}
    var before=attempt();print("@"+(attempt()-before>50))})()`;
  expect([script, guardCalls(script).toString()].flatMap(runOnInterpreter)).toEqual(["true", "false"]);
});
