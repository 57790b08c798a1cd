import { messageOf, ShelfinkError } from "../../../errors.js";
import { readUserFile } from "../../../files.js";
import { STORAGE_START } from "../memory.js";
import { readElf } from "./elf.js";

/** The engine reads Espruino's own structures, and knows those of this build alone. */
const BUILD = { board: "MDBT42Q", version: "2v29" };
const WANTED = `the ELF file of Espruino ${BUILD.version} for the ${BUILD.board}, with its symbols`;
const MOST_ELF_BYTES = 64 * 1024 * 1024;

const SYMBOLS = {
  vectors: "__isr_vector",
  stackEnd: "end",
  variables: "jsVars",
  lexer: "lex",
  timers: "timerArray",
  lastIdleTime: "jsiLastIdleTime",
  newVariable: "jsvNewWithFlags",
  newFlatString: "jsvNewFlatStringOfLength",
  checkStack: "jsuGetFreeStack",
};

/** Espruino as compiled for the chip. */
export interface EspruinoBuild {
  /** The flash below Storage. */
  code: Buffer;
  addresses: Record<keyof typeof SYMBOLS, number>;
  variableBytes: number;
}

const builds = new Map<string, EspruinoBuild>();

function parseBuild(file: Buffer): EspruinoBuild {
  const { segments, symbols } = readElf(file);
  const code = Buffer.alloc(STORAGE_START, 0xff);
  for (const { address, bytes } of segments) {
    if (address + bytes.length > STORAGE_START) throw new Error("its code does not end before Storage begins");
    bytes.copy(code, address);
  }
  for (const mark of Object.values(BUILD))
    if (!code.includes(`${mark}\0`)) throw new Error(`it is not a build of ${mark}`);
  const addresses = Object.entries(SYMBOLS).map(([key, name]) => {
    if (!symbols.has(name)) throw new Error(`it lacks the symbol ${name}`);
    // The lowest bit of a function's address marks Thumb code.
    return [key, symbols.get(name)!.address & ~1];
  });
  return { code, addresses: Object.fromEntries(addresses), variableBytes: symbols.get(SYMBOLS.variables)!.size };
}

/** Where the user keeps Espruino's ELF file, if anywhere. */
export function findElf(): string | undefined {
  return process.env.SHELFINK_NRF52_ELF || undefined;
}

export function requireBuild(): EspruinoBuild {
  const path = findElf();
  if (!path) throw new ShelfinkError(`the nrf52 engine needs SHELFINK_NRF52_ELF: set it to ${WANTED}`);
  if (!builds.has(path)) {
    const file = readUserFile(path, MOST_ELF_BYTES, `SHELFINK_NRF52_ELF ${WANTED}`);
    try {
      builds.set(path, parseBuild(file));
    } catch (error) {
      const cause = error instanceof RangeError ? "it is damaged" : messageOf(error);
      throw new ShelfinkError(`SHELFINK_NRF52_ELF is ${path}, but ${cause}; give ${WANTED}`);
    }
  }
  return builds.get(path)!;
}
