// Loads @stoprocent/noble. It is optional, so the part that is used is declared here, and the project compiles without it.
import type { EventEmitter } from "node:events";
import { messageOf, ShelfinkError } from "../errors.js";
import { within } from "./deadline.js";

export interface Characteristic {
  readAsync(): Promise<Buffer>;
  writeAsync(data: Buffer, withoutResponse: boolean): Promise<void>;
}

export interface Peripheral {
  id: string;
  state: "error" | "connecting" | "connected" | "disconnecting" | "disconnected";
  advertisement: { manufacturerData?: Buffer };
  connectAsync(): Promise<void>;
  cancelConnect(): void;
  disconnectAsync(): Promise<void>;
  discoverSomeServicesAndCharacteristicsAsync(
    services: string[],
    characteristics: string[],
  ): Promise<{ characteristics: Characteristic[] }>;
}

export interface Noble extends EventEmitter {
  state: string;
  startScanningAsync(services: string[], allowDuplicates: boolean): Promise<void>;
  stopScanningAsync(): Promise<void>;
  stop(): void;
}

const PACKAGE = "@stoprocent/noble";
const START_MS = 5000;
const STATE_CAUSES: Record<string, string> = {
  unsupported: "this computer has no Bluetooth LE adapter that can be used",
  unauthorized: "this user may not use the adapter (on Linux, Node needs the capability cap_net_raw)",
  poweredOff: "the adapter is switched off",
};

function noBluetooth(cause: string): Error {
  return new ShelfinkError(`no Bluetooth: ${cause}`);
}

export async function loadNoble(): Promise<Noble> {
  try {
    return (await import(PACKAGE)).default;
  } catch (error) {
    throw noBluetooth(`the package ${PACKAGE} cannot be loaded (${messageOf(error).split("\n")[0]})`);
  }
}

export function stopNoble(noble: Noble): void {
  try {
    noble.stop();
  } catch {
    // An adapter that never started, or has gone, has nothing to stop.
  }
}

/** Waits until the adapter is ready, or says why it will not be. */
export async function startNoble(noble: Noble): Promise<void> {
  // The library prints advice of its own, and standard output is for results.
  const { log } = console;
  console.log = (): void => {};
  try {
    const settled = new Promise<string>((resolve) => {
      const look = (state: string): unknown => (state === "poweredOn" || state in STATE_CAUSES) && resolve(state);
      // A first listener would start the adapter later, where no failure can be caught. Reading the state starts it now.
      noble.removeAllListeners("newListener");
      // The first state names the cause: on Linux, a missing or forbidden adapter is then said to be off.
      noble.on("stateChange", look);
      look(noble.state);
    });
    const state = await within(START_MS, "the adapter does not answer", settled);
    if (state !== "poweredOn") throw new Error(STATE_CAUSES[state]);
  } catch (error) {
    stopNoble(noble);
    await new Promise(setImmediate);
    throw noBluetooth(messageOf(error));
  } finally {
    console.log = log;
  }
}
