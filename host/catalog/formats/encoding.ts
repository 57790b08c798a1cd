// From a product file's bytes to its text.
import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { quote, ShelfinkError } from "../../errors.js";

interface Decoded {
  text: string;
  /** Set where the encoding is a guess. */
  warning?: string;
}

const WESTERN = "windows-1252";
/** What Windows saves text in, by language. */
const CODE_PAGES = Object.entries({
  "windows-1250": "bs cs hr hu pl ro sk sl sq",
  "windows-1251": "be bg kk mk ru uk",
  "windows-1253": "el",
  "windows-1254": "az tr",
  "windows-1255": "he",
  "windows-1256": "ar fa ur",
  "windows-1257": "et lt lv",
  "windows-1258": "vi",
  "windows-874": "th",
  shift_jis: "ja",
  "euc-kr": "ko",
});
const SAMPLE_BYTES = 4096;
const NOT_TEXT = "it is not UTF-8 or other text, nor an XLSX workbook; save it as CSV or XLSX";
const REMEDY = "name its encoding with --encoding, such as windows-1250, or save it as UTF-8";

/** What another code page gives when it is read as the Western one: runs of accents, and signs inside words. */
const NOT_WESTERN = /\ufffd|[À-ÖØ-öø-ÿ]{4}|\p{L}[¹³£¥¿¼¾¯‚ƒ†‡ˆ‰]\p{Ll}|\p{Ll}[ŽŠŸŒ]|[¡-ÿ]{5}|ƒ|[†‡ˆ‰‹•˜][^\s -~]/u;
/** The bytes of one character beyond ASCII in UTF-8, or else one stray byte. They are matched as Latin-1. */
const SEQUENCE_OR_STRAY = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export function parseEncoding(name: string): string {
  // The library also takes these, which are no character sets.
  if (!/^(base64|hex|binary)$/i.test(name) && iconv.encodingExists(name)) return name;
  throw new ShelfinkError(`${quote(name)} is not an encoding such as utf-8 or windows-1252`);
}

function codePageOf(locale: string | undefined): string {
  const { language, script } = new Intl.Locale(locale ?? "en").maximize();
  if (language === "zh") return script === "Hant" ? "big5" : "gbk";
  if (language === "sr") return script === "Latn" ? "windows-1250" : "windows-1251";
  return CODE_PAGES.find(([, languages]) => languages.split(" ").includes(language))?.[0] ?? WESTERN;
}

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 4);
  if (start === "fffe0000" || start === "0000feff") return "utf-32";
  // With no mark, UTF-16 shows in the zeros between the first letters.
  if (/^(fffe|(?!00)..00(?!00)..00)/.test(start)) return "utf-16le";
  if (/^(feff|00(?!00)..00(?!00)..)/.test(start)) return "utf-16be";
  return undefined;
}

/** The line and the word at an offset, for a message. */
function placeOf(text: string, offset: number): string {
  const before = /[^\s,;"]{0,30}$/.exec(text.slice(Math.max(0, offset - 30), offset))![0];
  const after = /^[^\s,;"]*/.exec(text.slice(offset, offset + 30))![0];
  return `${quote(before + after)} in line ${text.slice(0, offset).split(/\r\n?|\n/).length}`;
}

function requireText(text: string): string {
  const sample = text.slice(0, SAMPLE_BYTES);
  const controls = sample.match(/(?![\t\n\r\x80-\x9f])\p{Cc}/gu)?.length ?? 0;
  if (controls > 4 + sample.length / 50) throw new ShelfinkError(NOT_TEXT);
  return text;
}

function decodeAs(bytes: Buffer, encoding: string): string {
  const text = requireText(iconv.decode(bytes, encoding));
  const bad = text.indexOf("\ufffd");
  if (bad >= 0) throw new ShelfinkError(`${placeOf(text, bad)} is not ${encoding} text; ${REMEDY}`);
  return text;
}

/** UTF-8 into which a few words were pasted from a code page. Gives nothing where most of the file is not UTF-8. */
function decodeMixed(bytes: Buffer, codePage: string): Decoded | undefined {
  const raw = bytes.toString("latin1").replace(/^\xef\xbb\xbf/, "");
  let [lead, firstStray] = [bytes.length - raw.length, -1];
  for (const match of raw.matchAll(SEQUENCE_OR_STRAY)) {
    lead += match[0].length > 1 ? 1 : -1;
    if (firstStray < 0 && match[0].length === 1) firstStray = match.index;
    if (lead < -SAMPLE_BYTES) break;
  }
  if (lead < 0 || firstStray < 0) return undefined;
  const decode = (part: string): string =>
    part.replace(SEQUENCE_OR_STRAY, (found) => {
      const own = Buffer.from(found, "latin1");
      return found.length > 1 ? own.toString() : iconv.decode(own, codePage);
    });
  const head = decode(raw.slice(0, firstStray));
  const text = requireText(head + decode(raw.slice(firstStray)));
  return {
    text,
    warning: `bytes that are not UTF-8 were read as ${codePage}, first for ${placeOf(text, head.length)}`,
  };
}

export interface EncodingOptions {
  /** Of a text file that is not Unicode, such as windows-1250. */
  encoding?: string;
  locale?: string;
}

function decodeOther(bytes: Buffer, options: EncodingOptions): Decoded {
  const marked = markedEncoding(bytes);
  if (marked) return { text: decodeAs(bytes, marked) };

  if (options.encoding) return { text: decodeAs(bytes, parseEncoding(options.encoding)) };
  const codePage = codePageOf(options.locale);
  const mixed = decodeMixed(bytes, codePage);
  if (mixed) return mixed;
  const text = decodeAs(bytes, codePage);
  const odd = codePage === WESTERN ? text.search(NOT_WESTERN) : -1;
  if (odd >= 0) throw new ShelfinkError(`it is not UTF-8, and ${codePage} gives ${placeOf(text, odd)}; ${REMEDY}`);
  const example = placeOf(text, Math.max(0, text.search(/\P{ASCII}/u)));
  return {
    text,
    warning: `the file is not UTF-8, so it was read as ${codePage}, which gives ${example}; --encoding gives another`,
  };
}

/** Without a byte-order mark, or the Ctrl-Z with which DOS programs end a file. */
function bare(utf8: Buffer): Buffer {
  return utf8.subarray(utf8.toString("hex", 0, 3) === "efbbbf" ? 3 : 0, utf8.at(-1) === 0x1a ? -1 : undefined);
}

/** Unicode is told by its bytes. A code page is `encoding`, or else that of the locale, if the text fits it. */
export function toUtf8(bytes: Buffer, options: EncodingOptions): { utf8: Buffer; warning?: string } {
  // Text in a code page is hardly ever valid UTF-8, so one `encoding` can serve a mix of files.
  if (markedEncoding(bytes) || !isUtf8(bytes)) {
    const { text, warning } = decodeOther(bytes, options);
    return { utf8: bare(Buffer.from(text)), warning };
  }
  requireText(bytes.toString("utf8", 0, SAMPLE_BYTES));
  return { utf8: bare(bytes) };
}
