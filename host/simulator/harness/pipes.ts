// The two named pipes to the simulator. `host/simulator/engines/pipes.ts` is the other end.
//
// To the simulator: a line of JSON, [call, byte count, arguments...], then that many bytes.
// From it: six digits for a length, then that much. It is a call's result as a literal; or, when idle, ">" and then
// code to run, or "#" and then the timer or watch that fired.

const output = E.openFile("to-host", "w");
const input = E.openFile("from-host", "r");

export function send(call: string, values: unknown[], bytes?: string | Uint8Array): void {
  output.write(JSON.stringify(([call, bytes ? bytes.length : 0] as unknown[]).concat(values)) + "\n");
  if (bytes) output.write(bytes);
}

export function receive(): string {
  return input.read(parseInt(input.read(6), 10));
}

export function ask(call: string, values: unknown[]): unknown {
  send(call, values);
  return eval(receive());
}
