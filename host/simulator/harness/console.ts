// Follows `harness.ts` for `simulate --listen`. It gives the console and Storage back to the interpreter, and makes the
// Linux build describe itself as the board's Espruino would.

export {};

/** `host/simulator/listen/console-engine.ts` supplies it. */
declare const $board: {
  env: object;
  isEsp32: boolean;
  hasBluetooth: boolean;
  hasSha256: boolean;
  storageBytes: number;
  /** The files before the board's Storage in the interpreter's. */
  hiddenFiles: string[];
};
declare const USB: { inject(bytes: string): void };

// What the first harness would print goes to the simulator, which takes it as the name of an event.
const announce = global.print as (event: string) => void;
const modelledRequire = require;
delete global.print;
delete global.require;
// eslint-disable-next-line @typescript-eslint/no-require-imports -- It is Espruino's.
const realStorage = require("Storage");
global.require = modelledRequire;
(process as unknown as Record<string, Listener>).removeAllListeners("uncaughtException");
(E.on as (event: string, listener: Callback) => void)("kill", (): void => announce("reset"));
process.env = Object.assign(process.env, $board.env);
if (!$board.hasSha256) Object.assign(modelledRequire("crypto"), { SHA256: undefined });

const isHidden = (name: unknown): boolean => $board.hiddenFiles.indexOf(name as string) >= 0;
const storage = modelledRequire("Storage");
for (const call of ["compact", "hash", "open", "readJSON", "readArrayBuffer", "writeJSON"])
  storage[call] = realStorage[call];
storage.write = (name?: unknown, bytes?: unknown, offset?: unknown, size?: unknown): unknown => {
  if (isHidden(name)) throw new Error("the simulator needs " + name + " for itself");
  return realStorage.write(name, bytes, offset, size);
};
storage.erase = (name?: unknown): unknown => (isHidden(name) ? undefined : realStorage.erase(name));
storage.list = (pattern?: unknown, filter?: unknown): string[] =>
  (realStorage.list(pattern, filter) as string[]).filter((name): boolean => !isHidden(name));
storage.eraseAll = (): void => {
  for (const name of storage.list() as string[]) realStorage.erase(name);
  realStorage.compact();
};
storage.getStats = (): object => {
  const stats = realStorage.getStats() as Record<string, number>;
  stats.fileBytes -= stats.totalBytes - $board.storageBytes;
  stats.fileCount -= $board.hiddenFiles.length;
  stats.totalBytes = $board.storageBytes;
  return stats;
};

if ($board.isEsp32) {
  Object.assign(global.ESP32 as object, {
    getState: (): object => ({ BLE: $board.hasBluetooth, Wifi: true }),
    enableBLE(isOn: boolean): void {
      for (const name of [".varimg", ".bootcde", ".bootrst"]) realStorage.erase(name);
      announce(isOn ? "bluetooth on" : "bluetooth off");
      (E.reboot as Callback)();
    },
  });
} else delete global.ESP32;

// Outside a packet, Ctrl-C would end the Linux build. On a board that waits for input it clears the line.
global.$type = (bytes: string): void => {
  const isInPacket = (global["\xff"] as Record<string, unknown>).PK_TIMEOUT !== undefined;
  USB.inject(bytes[0] == "\x03" && !isInPacket ? "\x1b[2H" + bytes.slice(1) : bytes);
};
