const MAGIC = "\x7fELF\x01\x01";
const ARM = 40;
const LOADED_SEGMENT = 1;
const SYMBOL_TABLE = 2;
const SYMBOL_BYTES = 16;

export interface Elf {
  /** What is programmed, and where. */
  segments: { address: number; bytes: Buffer }[];
  symbols: Map<string, { address: number; size: number }>;
}

function entries(table: Buffer, entryBytes: number, count: number = table.length / entryBytes): Buffer[] {
  return Array.from({ length: count }, (_, index) => table.subarray(index * entryBytes, (index + 1) * entryBytes));
}

/** Reads a 32-bit little-endian ARM executable. */
export function readElf(file: Buffer): Elf {
  if (file.toString("latin1", 0, MAGIC.length) !== MAGIC || file.readUInt16LE(18) !== ARM) {
    throw new Error("it is not an ELF file for 32-bit ARM");
  }
  const slice = (start: number, length: number): Buffer => {
    if (start + length > file.length) throw new Error("it is cut short");
    return file.subarray(start, start + length);
  };
  const tableOf = (startField: number, sizeField: number): Buffer[] => {
    const entryBytes = file.readUInt16LE(sizeField);
    const count = file.readUInt16LE(sizeField + 2);
    return entries(slice(file.readUInt32LE(startField), entryBytes * count), entryBytes, count);
  };
  const contentOf = (section: Buffer): Buffer => slice(section.readUInt32LE(16), section.readUInt32LE(20));

  const segments = tableOf(28, 42)
    .filter((header) => header.readUInt32LE(0) === LOADED_SEGMENT && header.readUInt32LE(16) > 0)
    .map((header) => ({
      address: header.readUInt32LE(12),
      bytes: slice(header.readUInt32LE(4), header.readUInt32LE(16)),
    }));
  const sections = tableOf(32, 46);
  const symbols: Elf["symbols"] = new Map();
  for (const table of sections.filter((section) => section.readUInt32LE(4) === SYMBOL_TABLE)) {
    const names = contentOf(sections[table.readUInt32LE(24)]);
    for (const symbol of entries(contentOf(table), SYMBOL_BYTES)) {
      const nameAt = symbol.readUInt32LE(0);
      const name = names.toString("latin1", nameAt, names.indexOf(0, nameAt));
      symbols.set(name, { address: symbol.readUInt32LE(4), size: symbol.readUInt32LE(8) });
    }
  }
  return { segments, symbols };
}
