import type { PreparedTag, Tag, Variant } from "../../firmware/api.js";
import { MAX_FIELD_LENGTH } from "../../firmware/repl/read-tag.js";
import type { Item } from "../../firmware/layout/display-list.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { quote, ShelfinkError } from "../errors.js";
import { attachText } from "../fonts/attach-text.js";
import type { FontSpec } from "../fonts/font-sets.js";
import { isOnLabel, type Typeface } from "../fonts/typeface.js";
import type { CustomLayout } from "./custom-layout.js";
import { layOutPrepared } from "./lay-out.js";

export interface TagOptions {
  /** For scripts that the bundled fonts lack. */
  fonts?: Typeface[];
  layouts?: Pick<CustomLayout, "name" | "draw">[];
}

/** How a tag makes room for others on the same label. */
export interface Savings {
  /** Prose that is prepared already, or is to be left out. */
  prose?: Variant;
  /** The most that attached prose may take. */
  proseBytes?: number;
  /** Sets an attached deal or notice in the style that takes the fewest bytes. */
  hasSmallBanners?: boolean;
}

/** These may be cut short, the last first. */
export const PROSE_FIELDS = ["name", "brand", "description"] as const;

export function describeMissing(field: string, missing: string[]): string {
  const codeOf = (text: string): string => text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  const named = missing.slice(0, 8).map((text) => `${quote(text)} (U+${codeOf(text)})`);
  const more = missing.length > named.length ? ` and ${missing.length - named.length} more` : "";
  return `no font has ${named.join(", ")}${more} in the ${field}: give one that does with --font FILE`;
}

/** A tag that is being filled in for one panel. Each choice can be tried against the label's own layout. */
export class Draft {
  readonly tag: PreparedTag;
  readonly warnings: string[] = [];

  constructor(
    readonly given: Tag,
    readonly panel: Panel,
    private readonly options: TagOptions,
    readonly savings: Savings,
  ) {
    this.tag = { ...given, qr: undefined };
    // Until their turn, these take the least room that they can.
    for (const field of PROSE_FIELDS) if (this.isForeign(field)) this.tag[field] = field === "name" ? "-" : undefined!;
    Object.assign(this.tag, savings.prose);
  }

  layOut(changes: Partial<PreparedTag> = {}): Item[] {
    return layOutPrepared({ ...this.tag, ...changes }, this.panel, this.options.layouts);
  }

  tryLayOut(changes?: Partial<PreparedTag>): Item[] | undefined {
    try {
      return this.layOut(changes);
    } catch (error) {
      if (error instanceof ShelfinkError) return undefined;
      throw error;
    }
  }

  isForeign(field: keyof Tag): boolean {
    const text = this.given[field];
    if (typeof text !== "string" || field in (this.savings.prose ?? {}) || isOnLabel(text)) return false;
    if ([...text].length > MAX_FIELD_LENGTH) throw new ShelfinkError(`${field} is over ${MAX_FIELD_LENGTH} characters`);
    return true;
  }

  shape(text: string, spec: FontSpec, mayBeCut: boolean): ReturnType<typeof attachText> {
    const oneLine = text.normalize("NFC").replace(/[\p{Cc}\u2028\u2029 ]+/gu, " ");
    return attachText(oneLine.trim() || "-", spec, this.options.fonts ?? [], mayBeCut);
  }
}
