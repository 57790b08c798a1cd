import type { Done, Status } from "../api.js";
import { examine } from "../panel/checks.js";
import { tuning } from "../memory.js";
import type { Step, Tuning } from "../panel/panel.js";
import { runOnPanel, takeOverGlass } from "./job.js";
import { parseCommands, rawSteps } from "./raw.js";

/**
 * As text, because a closure would keep the whole file in RAM for as long as it traces. It runs near the end of the
 * stack, so it calls no helper.
 */
const TRACER =
  'if(send)print("cmd  "+(command+256).toString(16).slice(1));' +
  'var line=send?"    ":"read";' +
  'for(var byte of bytes||[])line+=" "+(byte+256).toString(16).slice(1);' +
  "if(bytes)print(line);" +
  "if(send)send(command,bytes)";

export function temperature(done?: Done): void {
  runOnPanel((status: Status, found: (result: Status) => void): Step[] => {
    found(status);
    return examine(status);
  }, done);
}

export function raw(text: string, done?: Done<string[]>): void {
  const commands = parseCommands(text);
  takeOverGlass();
  runOnPanel((_status: Status, found: (result: string[]) => void): Step[] => {
    const answers: string[] = [];
    found(answers);
    return rawSteps(commands, answers);
  }, done);
}

export function trace(isOn: boolean): void {
  if (typeof isOn != "boolean") throw new Error("give true or false");
  tuning.tracer = isOn ? (Function("send", "command", "bytes", TRACER) as Tuning["tracer"]) : undefined;
}
