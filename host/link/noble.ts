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

export interface Library {
  default: Noble;
  withBindings(name: "dbus", options: { hciDeviceId?: string }): Noble;
}

/** With its D-Bus bindings. */
interface NobleOnBus extends Noble {
  _bindings?: EventEmitter & { _bus?: EventEmitter };
}

const PACKAGE = "@stoprocent/noble";
const START_MS = 5000;
const STATE_CAUSES: Record<string, string> = {
  unsupported: "this computer has no Bluetooth LE adapter that can be used",
  unauthorized: "this user may not use the adapter (on Linux, start BlueZ or give Node the capability cap_net_raw)",
  poweredOff: "the adapter is switched off",
};
/** With one of these the user has chosen how the library reaches the adapter. */
const CHOOSES_BINDINGS = /^(NOBLE_BINDINGS$|HCI_CHANNEL_USER$|BLUETOOTH_HCI_SOCKET_)/;

class NoBluetooth extends ShelfinkError {
  constructor(
    cause: string,
    /** Otherwise there may be another way to an adapter. */
    readonly isFinal: boolean = true,
  ) {
    super(`no Bluetooth: ${cause}`);
  }
}

async function loadLibrary(): Promise<Library> {
  try {
    return await import(PACKAGE);
  } catch (error) {
    throw new NoBluetooth(`the package ${PACKAGE} cannot be loaded (${messageOf(error).split("\n")[0]})`);
  }
}

export function stopNoble(noble: Noble): void {
  try {
    noble.stop();
  } catch {
    // An adapter that never started, or has gone, has nothing to stop.
  }
}

/** The library does not listen for its bus failing, which would end the process. */
function watchBus({ _bindings: bindings }: NobleOnBus): void {
  bindings?._bus?.on("error", () => bindings.emit("stateChange", "unsupported"));
}

/** Waits until the adapter is ready, or says why it will not be. */
export async function startNoble(noble: Noble): Promise<Noble> {
  // The library prints advice of its own, and standard output is for results.
  const { log } = console;
  console.log = (): void => {};
  noble.removeAllListeners("warning");
  let hasStarted = false;
  try {
    const settled = new Promise<string>((resolve) => {
      const look = (state: string): unknown => (state === "poweredOn" || state in STATE_CAUSES) && resolve(state);
      // A first listener would start the adapter later, where no failure can be caught. Reading the state starts it now.
      noble.removeAllListeners("newListener");
      // The first state names the cause: on Linux, a missing or forbidden adapter is then said to be off.
      noble.on("stateChange", look);
      look(noble.state);
      watchBus(noble);
      hasStarted = true;
    });
    const state = await within(START_MS, "the adapter does not answer", settled);
    if (state === "poweredOn") return noble;
    throw new NoBluetooth(STATE_CAUSES[state], state !== "unsupported");
  } catch (error) {
    stopNoble(noble);
    await new Promise(setImmediate);
    throw error instanceof NoBluetooth ? error : new NoBluetooth(messageOf(error), hasStarted);
  } finally {
    console.log = log;
  }
}

/**
 * Starts this computer's adapter. The library's default on Linux resets it as it starts and before each connection,
 * so that is only for where BlueZ, which shares it between programs, has none to offer.
 */
export async function startOwnAdapter(warn?: (message: string) => void, library?: Library): Promise<Noble> {
  library ??= await loadLibrary();
  const { env, platform } = process;
  if (platform !== "linux" || Object.keys(env).some((name) => env[name] && CHOOSES_BINDINGS.test(name)))
    return startNoble(library.default);
  try {
    return await startNoble(library.withBindings("dbus", { hciDeviceId: env.NOBLE_HCI_DEVICE_ID }));
  } catch (error) {
    if (!(error instanceof NoBluetooth) || error.isFinal) throw error;
  }
  const noble = await startNoble(library.default);
  warn?.("BlueZ cannot be reached, so the adapter is driven directly, which resets it under any other program");
  return noble;
}
