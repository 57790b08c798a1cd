import { probe } from "shelfink:probe";
import { refreshTimeoutMs } from "shelfink:diagnostics-target";
import { perform, receive } from "../panel/bus.js";
import type { Step, Wait } from "../panel/panel.js";
import { resetSteps } from "../panel/session.js";
import { toHex } from "./hex.js";

const MOST_CHARACTERS = 600;
const MOST_BYTES_READ = 64;

export interface RawCommand {
  /** The command, then its parameters. As hex, to spare RAM. */
  hexBytes: string;
  readCount: number;
}

function parseCommand(text: string): RawCommand {
  const parts = text.toLowerCase().split("?");
  const words = parts[0].trim().split(/\s+/);
  const readCount = parts.length > 1 ? parseInt(parts[1], 10) : 0;
  const hasGoodCount = parts.length == 1 || (parts.length == 2 && /^\d+$/.test(parts[1]) && readCount > 0);
  const hexBytes = words.join("");
  const areBytes = words.every((word: string): boolean => word.length == 2) && !/[^0-9a-f]/.test(hexBytes);
  if (!hasGoodCount || !areBytes) {
    throw new Error(
      `cannot read ${JSON.stringify(text)}: give hex bytes, then ?N to read N, such as "22 b1; 20; 1b ?2"`,
    );
  }
  if (readCount > MOST_BYTES_READ) throw new Error(`a command can read ${MOST_BYTES_READ} bytes at most`);
  const command = parseInt(words[0], 16);
  const burns = probe.burns(command);
  if (burns) throw new Error(`command 0x${words[0]}, ${burns}, is refused: burning OTP cannot be undone`);
  if (command == probe.sleepCommand) throw new Error("deep sleep is left out: every call ends with it");
  return { hexBytes, readCount };
}

/** Checks every command before any is sent. */
export function parseCommands(text: unknown): RawCommand[] {
  if (typeof text != "string" || text.length > MOST_CHARACTERS) {
    throw new Error(`give the commands as text of up to ${MOST_CHARACTERS} characters`);
  }
  const commands: RawCommand[] = [];
  for (const part of text.split(";")) {
    const command = part.trim() && parseCommand(part.trim());
    if (command) commands.push(command);
  }
  return commands;
}

/** Sends each command, waits for BUSY and adds what it reads to `answers`. */
export function rawSteps(commands: RawCommand[], answers: string[]): Step[] {
  const next = commands.shift();
  // Anything may have been left on, and a reset ends it.
  if (!next) return resetSteps("reset");
  return [
    (): Wait => {
      const bytes: number[] = [];
      for (let at = 0; at < next.hexBytes.length; at += 2) bytes.push(parseInt(next.hexBytes.slice(at, at + 2), 16));
      const wait = perform(bytes[0], bytes.slice(1));
      // Any command may start a refresh. One that answers does not, and a status read in between would lose its answer.
      if (!next.readCount) wait.timeoutMs = refreshTimeoutMs;
      return wait;
    },
    (): Step[] => {
      if (next.readCount) answers.push(toHex(receive(next.readCount)));
      return rawSteps(commands, answers);
    },
  ];
}
