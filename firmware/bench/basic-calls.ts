import { tuning } from "shelfink:target";
import type { Done, Status } from "../api.js";
import { examine } from "../label/checks.js";
import type { Step, Tuning } from "../panel/panel.js";
import { runOnBench, takeOverGlass } from "./job.js";
import { parseCommands, rawSteps } from "./raw.js";

/** As text, because a closure would keep the whole bench file in RAM for as long as it traces. */
const TRACER =
  'var show=(mark,all)=>print(mark+all.map(byte=>(byte+256).toString(16).slice(1)).join(" "));' +
  'if(send)show("cmd  ",[command]);' +
  'if(bytes)show(send?"     ":"read ",bytes);' +
  "if(send)send(command,bytes)";

export function measureTemperature(done?: Done): void {
  runOnBench((status: Status, found: (result: Status) => void): Step[] => {
    found(status);
    return examine(status);
  }, done);
}

export function sendRaw(text: string, done?: Done<string[]>): void {
  const commands = parseCommands(text);
  takeOverGlass();
  runOnBench((_status: Status, found: (result: string[]) => void): Step[] => {
    const answers: string[] = [];
    found(answers);
    return rawSteps(commands, answers);
  }, done);
}

export function setTracing(isOn: boolean): void {
  if (typeof isOn != "boolean") throw new Error("give true or false");
  tuning.tracer = isOn ? (Function("send", "command", "bytes", TRACER) as Tuning["tracer"]) : undefined;
}

/** Stands for a call that a smaller bench file leaves out. */
export function refuse(): never {
  throw new Error('this shelfink.bench lacks that call: flash with --bench, or build with "benchCalls": "all"');
}
