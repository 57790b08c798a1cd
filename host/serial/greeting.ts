// Finds out whether Espruino is at the other end, and at which baud rate.
import { randomInt } from "node:crypto";
import { ShelfinkError } from "../errors.js";
import type { ChipName } from "../target/chips.js";
import type { Port } from "./port.js";

const NRF52_BAUD = 9600;
const ESP32_BAUD = 115200;

export const CLEAR_LINE = "\x1b[2H";
/** At the start of a line, it keeps the line from being echoed or remembered. */
const ECHO_OFF = "\x10";
const GREETING_MS = 1000;
/** Outlasts the 5 s for which Espruino waits for the rest of a packet that was cut off. */
const GREETINGS = 8;
const QUICK_GREETINGS = 2;

/** Types a line, and gives the match in what is printed within that time. */
export type Exchange = (line: string, pattern: RegExp, milliseconds: number) => Promise<string[] | undefined>;

export function baudOf(chip: ChipName | undefined): number {
  return chip === "esp32" ? ESP32_BAUD : NRF52_BAUD;
}

/** Gives Espruino's version. It asks with a plain line, which versions that have no packets answer too. */
export async function greet(exchange: Exchange, tries: number = GREETINGS): Promise<string | undefined> {
  // Tells its answer from one to an earlier greeting.
  const mark = randomInt(1, 1e9);
  const line = `${CLEAR_LINE}${ECHO_OFF}print("<"+${mark},process.env.VERSION+">")`;
  const pattern = new RegExp(`<${mark} ([\\w.]+)>|Invalid password`);
  for (; tries > 0; tries--) {
    const match = await exchange(line, pattern, GREETING_MS);
    if (match?.[1]) return match[1];
    if (match) throw new ShelfinkError("the board's console has a password: remove it with E.setPassword()");
  }
}

/** The same, at each rate that the chip may have. Never sends Ctrl-C, which could break off a refresh. */
export async function findEspruino(
  exchange: Exchange,
  wire: Port["wire"],
  chip: ChipName | undefined,
): Promise<string | undefined> {
  const tryAt = async (baud: number, tries: number): Promise<string | undefined> => {
    await wire?.setBaud(baud);
    return greet(exchange, tries);
  };
  let version: string | undefined;
  // The slower rate comes first: heard at the faster one, it cannot turn into control characters.
  if (!wire || chip !== "esp32") version = await tryAt(NRF52_BAUD, wire && !chip ? QUICK_GREETINGS : GREETINGS);
  if (wire && (chip ?? "esp32") === "esp32") {
    version ??= await tryAt(ESP32_BAUD, GREETINGS);
    if (!version) await wire.resetEsp32();
    version ??= await greet(exchange);
    if (!chip) version ??= await tryAt(NRF52_BAUD, GREETINGS);
  }
  return version;
}
