import { readFileSync } from "node:fs";
import type { Duplex } from "node:stream";
import { createContext, runInContext } from "node:vm";
import { resolveInPackages } from "../files.js";

/** The type of the packet that answers an `EVAL`. */
export const RESPONSE = 0;
/** EspruinoTools turns what it is given into the arguments of one call. */
const MOST_BYTES_AT_ONCE = 4096;

/** What is used of EspruinoTools' `Connection`. Text is one character to a byte, and it rejects with a string. */
export interface Packets {
  on(event: "data", listener: (text: string) => void): void;
  on(event: "packet", listener: (type: number, text: string) => void): void;
  on(event: "nak", listener: () => void): void;
  removeListener(event: string, listener: unknown): void;
  write(text: string): Promise<void>;
  espruinoSendPacket(type: "EVAL", text: string, options: { noACK: true }): Promise<void>;
  espruinoSendFile(
    name: string,
    bytes: string,
    options: { chunkSize: number; progress: (done: number, total: number) => void },
  ): Promise<void>;
  /** Reads the JavaScript literal in a response. */
  parse(literal: string): unknown;
}

/**
 * Espruino's packet protocol over a stream. EspruinoTools' entry point probes radios, asks the internet about boards
 * and logs all that it sends, keys included. So two of its files are loaded alone, with no console.
 */
export function speakPackets(stream: Duplex): Packets {
  const silence = (): void => {};
  // A wait for a board that has gone must not keep the process alive.
  const startTimer = (...call: Parameters<typeof setTimeout>): NodeJS.Timeout => setTimeout(...call).unref();
  const context = createContext({
    ...{ Espruino: { Core: {} }, console: { log: silence, warn: silence, error: silence } },
    ...{ setTimeout: startTimer, clearTimeout },
  });
  for (const file of ["utils", "serial"])
    runInContext(readFileSync(resolveInPackages(`espruino/core/${file}.js`), "utf8"), context);
  const { Serial, Utils } = context.Espruino.Core;
  const connection = Object.assign(Serial.connection, {
    chunkSize: MOST_BYTES_AT_ONCE,
    parsePackets: true,
    parse: Utils.parseRJSON,
    writeLowLevel: (text: string) => new Promise((done) => stream.write(text, "latin1", done)),
  });
  connection.openHandler();
  stream.on("data", (bytes: Buffer) => {
    for (let at = 0; at < bytes.length; at += MOST_BYTES_AT_ONCE)
      connection.rxDataHandler(Uint8Array.from(bytes.subarray(at, at + MOST_BYTES_AT_ONCE)).buffer);
  });
  return connection;
}
