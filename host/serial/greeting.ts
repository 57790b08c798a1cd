// What is typed at a board before any packet: whether Espruino is there, at which baud rate, and the time it may have lost.
import { randomInt } from "node:crypto";
import { ShelfinkError } from "../errors.js";
import type { ChipName } from "../target/chips.js";
import { RUNS_LABEL } from "./label-calls.js";
import type { Port } from "./port.js";
import type { Espruino } from "./versions.js";

const NRF52_BAUD = 9600;
const ESP32_BAUD = 115200;

export const CLEAR_LINE = "\x1b[2H";
/** At the start of a line, it keeps the line from being echoed or remembered. */
const ECHO_OFF = "\x10";
const GREETING_MS = 1000;
/** Outlasts the 5 s for which Espruino waits for the rest of a packet that was cut off. */
const GREETINGS = 8;
const QUICK_GREETINGS = 2;
/** Every label, of any release, takes an earlier clock for one that was never set. */
const UNSET_CLOCK_SECONDS = 1_700_000_000;

/** Types a line, and gives the match in what is printed within that time. */
export type Exchange = (line: string, pattern: RegExp, milliseconds: number) => Promise<string[] | undefined>;

export function baudOf(chip: ChipName | undefined): number {
  return chip === "esp32" ? ESP32_BAUD : NRF52_BAUD;
}

/** Gives an expression's value as text. It asks with a plain line, which every version of Espruino answers. */
async function ask(exchange: Exchange, expression: () => string, tries: number): Promise<string | undefined> {
  // Tells its answer from one to an earlier question.
  const mark = randomInt(1, 1e9);
  const pattern = new RegExp(`<${mark} ([\\w. ]+)>|Invalid password`);
  for (; tries > 0; tries--) {
    const line = `${CLEAR_LINE}${ECHO_OFF}print("<"+${mark},${expression()}+">")`;
    const match = await exchange(line, pattern, GREETING_MS);
    if (match?.[1]) return match[1];
    if (match) throw new ShelfinkError("the board's console has a password: remove it with E.setPassword()");
  }
}

export async function greet(exchange: Exchange, tries: number = GREETINGS): Promise<Espruino | undefined> {
  const answer = await ask(exchange, () => 'process.env.VERSION+(global.ESP32?" ESP32":"")', tries);
  const [version, chip] = answer?.split(" ") ?? [];
  return version ? { version, isEsp32: chip !== undefined } : undefined;
}

/**
 * Merely opening its port can reset an ESP32. That wipes its clock, without which a label cannot end an offer. The
 * label keeps its offset from UTC in flash.
 */
export async function restoreClock(exchange: Exchange): Promise<void> {
  const setTime = (): string => `label.setTime(${Math.round(Date.now() / 1000)})`;
  await ask(exchange, () => `(${RUNS_LABEL}&&getTime()<${UNSET_CLOCK_SECONDS}&&${setTime()},"done")`, GREETINGS);
}

export function adviceForSilence(chip: ChipName | undefined): string {
  const wiring = "check that Espruino is installed and that TX and RX are crossed";
  if (chip === "esp32") return `${wiring}, then reset the board`;
  const cause = "an nRF52 turns its console off while no serial adapter is connected";
  const cure = "connect the adapter and then restart the board, as by taking its cell out";
  const patience = "A label that has not restarted since it last had an adapter answers within two minutes";
  return `${cause}, so ${cure}. ${patience}. If it stays silent, ${wiring}`;
}

/** Greets at each rate that the chip may have. Never sends Ctrl-C, which could break off a refresh. */
export async function findEspruino(
  exchange: Exchange,
  wire: Port["wire"],
  chip: ChipName | undefined,
): Promise<Espruino | undefined> {
  const tryAt = async (baud: number, tries: number): Promise<Espruino | undefined> => {
    await wire?.setBaud(baud);
    return greet(exchange, tries);
  };
  let found: Espruino | undefined;
  // The slower rate comes first: heard at the faster one, it cannot turn into control characters.
  if (!wire || chip !== "esp32") found = await tryAt(NRF52_BAUD, wire && !chip ? QUICK_GREETINGS : GREETINGS);
  if (wire && (chip ?? "esp32") === "esp32") {
    found ??= await tryAt(ESP32_BAUD, GREETINGS);
    if (!found) await wire.resetEsp32();
    found ??= await greet(exchange);
    if (!chip) found ??= await tryAt(NRF52_BAUD, GREETINGS);
  }
  return found;
}
