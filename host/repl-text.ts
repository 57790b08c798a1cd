import type { Attachment, PreparedTag, ShowOptions, Variant } from "../firmware/api.js";
import { toUtf8Bytes } from "./natives/strings.js";

/** A string literal in printable ASCII that gives a label the UTF-8 of any text, and can never run as code. */
export function stringLiteral(text: string): string {
  const escape = (byte: string): string => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `"${toUtf8Bytes(text).replace(/[^ -~]|["\\]/g, escape)}"`;
}

function bytesLiteral(bytes: string): string {
  return `atob("${Buffer.from(bytes, "latin1").toString("base64")}")`;
}

/** A label holds the whole line in RAM, so text with many escapes goes as base64. */
function fieldLiteral(value: string | Attachment): string {
  if (Array.isArray(value))
    return `[${value.map((part) => (typeof part === "string" ? bytesLiteral(part) : Number(part)))}]`;
  const [escaped, encoded] = [stringLiteral(value), bytesLiteral(toUtf8Bytes(value))];
  return escaped.length <= encoded.length ? escaped : encoded;
}

function objectLiteral<Value>(fields: object, write: (value: Value, key: string) => string): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return `{${given.map(([key, value]) => `${stringLiteral(key)}:${write(value, key)}`)}}`;
}

function tagLiteral(tag: Variant): string {
  return objectLiteral(tag, (value: string | Attachment | number) =>
    typeof value === "number" ? String(value) : fieldLiteral(value),
  );
}

function optionLiteral(value: unknown, key: string): string {
  if (key === "schedule") return `[${(value as Variant[]).map(tagLiteral)}]`;
  return key === "page" || key === "standIn" ? tagLiteral(value as Variant) : JSON.stringify(value);
}

/** What to type at the REPL to show a tag. */
export function showCommand(tag: PreparedTag, options?: ShowOptions): string {
  return `label.show(${tagLiteral(tag)}${options ? `,${objectLiteral(options, optionLiteral)}` : ""})`;
}
