// Timers and watches, which fire when the simulator says so.
import { send } from "./pipes.js";

export const realSetTimeout = setTimeout;
export const callbacks: Record<number, Callback> = {};
let lastId = 0;

function cancel(id: number): void {
  delete callbacks[id];
  send("cancel", [id]);
}

global.setTimeout = (callback: Callback, milliseconds: number): number => {
  const id = ++lastId;
  callbacks[id] = (): void => {
    delete callbacks[id];
    callback();
  };
  send("startTimer", [id, milliseconds]);
  return id;
};
global.setInterval = (
  callback: (a: unknown, b: unknown) => void,
  milliseconds: number,
  a: unknown,
  b: unknown,
): number => {
  const id = ++lastId;
  callbacks[id] = (): void => {
    send("startTimer", [id, milliseconds]);
    callback(a, b);
  };
  send("startTimer", [id, milliseconds]);
  return id;
};
global.setWatch = (callback: Callback, pin: number): number => {
  callbacks[++lastId] = callback;
  send("startWatch", [lastId, pin]);
  return lastId;
};
global.clearTimeout = (id?: number): void => {
  if (id === undefined) throw new Error("clearTimeout(undefined) is not allowed");
  cancel(id);
};
global.clearWatch = (id: number): void => {
  if (!callbacks[id]) throw new Error("Unknown Watch " + id);
  cancel(id);
};
