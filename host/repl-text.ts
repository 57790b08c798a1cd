import type { ShowOptions, Tag } from "../firmware/api.js";
import { toUtf8Bytes } from "./natives/strings.js";

/** A string literal in printable ASCII that gives a label the UTF-8 of any text, and can never run as code. */
export function stringLiteral(text: string): string {
  const escape = (byte: string): string => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `"${toUtf8Bytes(text).replace(/[^ -~]|["\\]/g, escape)}"`;
}

/** What to type at the REPL to show a tag. */
export function showCommand(tag: Tag, options?: ShowOptions): string {
  const fields = Object.entries(tag).filter(([, text]) => text !== undefined);
  const literal = fields.map(([field, text]) => `${stringLiteral(field)}:${stringLiteral(text)}`).join(",");
  return `label.show({${literal}}${options ? `,${JSON.stringify(options)}` : ""})`;
}
