// A workbook is a ZIP archive of XML parts.
import { posix } from "node:path";
import AdmZip from "adm-zip";
import { Parser } from "saxen";
import { messageOf, ShelfinkError } from "../../errors.js";
import { pastLimit } from "./sheet.js";

const MAX_UNPACKED_MB = 128;
const MAX_PARTS = 10_000;
const CHUNK_BYTES = 16 * 1024;

/** Names come without their namespace prefix. */
export interface XmlVisitor {
  open(name: string, attribute: (name: string) => string | undefined): void;
  text?(text: string): void;
  /** Returns false to stop the reading. */
  close?(name: string): boolean | void;
}

export function damaged(cause: string): ShelfinkError {
  return new ShelfinkError(`the workbook is damaged (${cause}); open it and save it again`);
}

function unpacking<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const isBomb = (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
    throw damaged(isBomb ? "a part unpacks to more than its stated size" : messageOf(error).replace(/^ADM-ZIP: /, ""));
  }
}

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** The parser's decoder would cut a character beyond U+FFFF to 16 bits. */
function decodeWith(decode: (text: string) => string, text: string): string {
  if (!text.includes("&")) return text;
  const wide = (entity: string, digits: string): string => {
    const code = Number(`0${digits}`);
    return code > 0xffff && code <= 0x10ffff ? String.fromCodePoint(code) : entity;
  };
  return decode(text.replace(/&#(\d+|x[\da-f]+);/gi, wide));
}

function parseXml(bytes: Buffer, visitor: XmlVisitor): void {
  const parser = new Parser();
  let isStopped = false;
  let chunkBytes = CHUNK_BYTES;
  parser.on("error", (error) => {
    throw damaged(error.message);
  });
  parser.on("openTag", (name, attributes, decode) =>
    visitor.open(localName(name), (wanted) => {
      const all = attributes();
      // A prefix of the file's own choosing is asked for as `:id`.
      const value = all[wanted[0] === ":" ? (Object.keys(all).find((key) => key.endsWith(wanted)) ?? "") : wanted];
      return value && decodeWith(decode, value);
    }),
  );
  parser.on("text", (text, decode) => visitor.text?.(decodeWith(decode, text)));
  parser.on("cdata", (text) => visitor.text?.(text));
  parser.on("closeTag", (name) => {
    chunkBytes = CHUNK_BYTES;
    if (visitor.close?.(localName(name)) !== false) return;
    isStopped = true;
    parser.stop();
  });
  const decoder = new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8");
  for (let offset = 0; offset < bytes.length && !isStopped;) {
    const chunk = bytes.subarray(offset, (offset += chunkBytes));
    // The parser scans an unfinished element again with each chunk, so they grow until it ends.
    chunkBytes *= 2;
    parser.write(decoder.decode(chunk, { stream: true }));
  }
  if (!isStopped) parser.end();
}

export class Parts {
  private readonly entries: Map<string, AdmZip.IZipEntry>;
  private readonly unpacked = new Map<string, Buffer>();

  constructor(bytes: Buffer) {
    const zip = unpacking(() => new AdmZip(bytes));
    if (zip.getEntryCount() > MAX_PARTS) throw pastLimit(MAX_PARTS, "parts");
    const entries = unpacking(() => zip.getEntries());
    // The library unpacks no more than an entry states, so sizes that lie gain nothing.
    const size = entries.reduce((sum, { header }) => sum + Math.max(header.size, header.compressedSize), 0);
    if (size > MAX_UNPACKED_MB * 1024 * 1024) throw pastLimit(MAX_UNPACKED_MB, "MB when it is unpacked");
    this.entries = new Map(entries.map((entry) => [entry.entryName.replaceAll("\\", "/").toLowerCase(), entry]));
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  private bytesOf(path: string): Buffer {
    const key = path.toLowerCase();
    if (!this.has(key)) throw damaged("a part is missing");
    if (!this.unpacked.has(key))
      this.unpacked.set(
        key,
        unpacking(() => this.entries.get(key)!.getData()),
      );
    return this.unpacked.get(key)!;
  }

  read(path: string, visitor: XmlVisitor): void {
    parseXml(this.bytesOf(path), visitor);
  }

  /** Reads one list that comes after a sheet's cells, without parsing those. */
  readLateList(path: string, name: string, visitor: XmlVisitor): void {
    const bytes = this.bytesOf(path);
    const cellsEnd = bytes.lastIndexOf("sheetData>");
    const first = cellsEnd < 0 ? -1 : bytes.indexOf(name, cellsEnd);
    const end = bytes.lastIndexOf(`${name}>`) + name.length + 1;
    if (first >= 0 && end > first) parseXml(bytes.subarray(bytes.lastIndexOf("<", first), end), visitor);
  }

  /** The parts that one part refers to. The archive's own are those of "". */
  relationsOf(path: string): { id?: string; kind: string; path: string }[] {
    const folder = posix.dirname(path);
    const source = posix.join(folder, "_rels", `${posix.basename(path)}.rels`);
    const relations: ReturnType<Parts["relationsOf"]> = [];
    if (!this.has(source)) return relations;
    this.read(source, {
      open(name, attribute) {
        if (name !== "Relationship") return;
        if (relations.length > MAX_PARTS) throw pastLimit(MAX_PARTS, "parts");
        const target = posix.resolve("/", folder, attribute("Target") ?? "").slice(1);
        relations.push({ id: attribute("Id"), kind: posix.basename(attribute("Type") ?? ""), path: target });
      },
    });
    return relations;
  }
}
