import type { Attachment, PreparedTag, Tag, Variant } from "../../firmware/api.js";
import { MAX_FIELD_LENGTH, MAX_TAG_BYTES, sizeOf } from "../../firmware/label/tag.js";
import type { Item, TextItem } from "../../firmware/layout/display-list.js";
import { SIGN_PLACE } from "../../firmware/layout/price.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { ELLIPSIS } from "../../firmware/raster/charset.js";
import { quote, ShelfinkError } from "../errors.js";
import { attachText } from "../fonts/attach-text.js";
import { attachedSpecsFor, isLarge, type FontSpec } from "../fonts/font-sets.js";
import { splitGraphemes } from "../fonts/shaping.js";
import { isOnLabel, type Typeface } from "../fonts/typeface.js";
import { attachBarcode, attachQr } from "./codes.js";
import type { CustomLayout } from "./custom-layout.js";
import { layOutPrepared } from "./lay-out.js";
import { foreignSignIn } from "./plain-amounts.js";

export interface TagOptions {
  /** For scripts that the bundled fonts lack. */
  fonts?: Typeface[];
  layouts?: Pick<CustomLayout, "name" | "draw">[];
}

export interface Preparation {
  /** What to give `label.show`. */
  tag: PreparedTag;
  /** How the tag shows less than it was given. */
  warnings: string[];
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

/** These are shown whole, or the tag is refused. */
const WHOLE_FIELDS = ["per", "unitPrice", "wasPrice", "saving", "deal", "notice"] as const;
/** These may be cut short, the last first. */
export const PROSE_FIELDS = ["name", "brand", "description"] as const;
type ProseField = (typeof PROSE_FIELDS)[number];

function describeMissing(field: string, missing: string[]): string {
  const codeOf = (text: string): string => text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  const named = missing.slice(0, 8).map((text) => `${quote(text)} (U+${codeOf(text)})`);
  const more = missing.length > named.length ? ` and ${missing.length - named.length} more` : "";
  return `no font has ${named.join(", ")}${more} in the ${field}: give one that does with --font FILE`;
}

function outlineOf(items: Item[] | undefined): string {
  return JSON.stringify(items, ["x", "y", "text"]);
}

/** Whether each line of attached text ends where its codes allow a break. */
function breaksAtWords(codes: string, lines: TextItem[]): boolean {
  const words = codes.split(" ");
  return lines.every(({ text }) => {
    let length = 0;
    while (length < text.length && words.length > 0) length += words.shift()!.length;
    return length === text.length;
  });
}

/** Fills in one tag for one panel, trying each choice against the label's own layout. */
class Preparer {
  readonly tag: PreparedTag;
  readonly warnings: string[] = [];

  constructor(
    private readonly given: Tag,
    private readonly panel: Panel,
    private readonly options: TagOptions,
    private readonly savings: Savings,
  ) {
    this.tag = { ...given, qr: undefined };
    // Until their turn, these take the least room that they can.
    for (const field of PROSE_FIELDS) if (this.isForeign(field)) this.tag[field] = field === "name" ? "-" : undefined!;
    Object.assign(this.tag, savings.prose);
  }

  prepare(): void {
    const { given, tag } = this;
    if (typeof given.barcode === "string" && given.barcode) tag.barcode = attachBarcode(given.barcode);
    this.attachSign();
    this.attachWholeFields(true);
    if (!this.tryLayOut()) this.attachWholeFields(false);
    const items = this.layOut();
    if (given.barcode && !items.some((item) => "runs" in item)) {
      this.warnings.push("the barcode's bars and quiet zones are wider than the tag, so they are left off");
    }
    this.attachQr();
    for (const field of PROSE_FIELDS) if (this.isForeign(field)) this.attachProse(field);
    for (const field of ["description", "brand"] as const) {
      if (tag[field] && outlineOf(this.tryLayOut({ [field]: undefined })) === outlineOf(this.layOut()))
        tag[field] = undefined;
    }
  }

  private layOut(changes: Partial<PreparedTag> = {}): Item[] {
    return layOutPrepared({ ...this.tag, ...changes }, this.panel, this.options.layouts);
  }

  private tryLayOut(changes?: Partial<PreparedTag>): Item[] | undefined {
    try {
      return this.layOut(changes);
    } catch (error) {
      if (error instanceof ShelfinkError) return undefined;
      throw error;
    }
  }

  private isForeign(field: keyof Tag): boolean {
    const text = this.given[field];
    if (typeof text !== "string" || field in (this.savings.prose ?? {}) || isOnLabel(text)) return false;
    if ([...text].length > MAX_FIELD_LENGTH) throw new ShelfinkError(`${field} is over ${MAX_FIELD_LENGTH} characters`);
    return true;
  }

  private shape(text: string, spec: FontSpec, mayBeCut: boolean): ReturnType<typeof attachText> {
    const oneLine = text.normalize("NFC").replace(/[\p{Cc}\u2028\u2029 ]+/gu, " ");
    return attachText(oneLine.trim() || "-", spec, this.options.fonts ?? [], mayBeCut);
  }

  private shapeWhole(field: string, text: string, isBold: boolean): Attachment {
    const isSmall = this.savings.hasSmallBanners && (field === "deal" || field === "notice");
    const { attachment, missing } = this.shape(
      text,
      attachedSpecsFor(this.panel, text, isBold).at(isSmall ? -1 : 0)!,
      false,
    );
    if (missing.length > 0) throw new ShelfinkError(describeMissing(field, missing));
    if (!attachment) throw new ShelfinkError(`${field} needs too many glyphs`);
    return attachment;
  }

  /** The digits of a price always come from the label's own font. */
  private attachSign(): void {
    if (!this.isForeign("price")) return;
    const price = this.given.price!;
    const word = foreignSignIn(price);
    if (!word || price.includes(SIGN_PLACE) || /\p{N}/u.test(word)) return;
    this.tag.price = price.replace(word, SIGN_PLACE);
    this.tag.sign = this.shapeWhole("price", word, true);
  }

  private attachWholeFields(isBold: boolean): void {
    for (const field of WHOLE_FIELDS.filter((name) => this.isForeign(name))) {
      this.tag[field] = this.shapeWhole(field, this.given[field]!, isBold && field !== "unitPrice");
    }
  }

  private attachQr(): void {
    const { qr, barcode } = this.given;
    if (!qr) return;
    if (typeof qr !== "string" || qr.length > MAX_FIELD_LENGTH) {
      throw new ShelfinkError(`qr must be text of up to ${MAX_FIELD_LENGTH} characters`);
    }
    const isShown = (code: Attachment): boolean =>
      this.tryLayOut({ qr: code })?.some((item) => "bits" in item) ?? false;
    this.tag.qr = [attachQr(qr, "M"), attachQr(qr, "L")].find(isShown);
    // On a small panel, the barcode is meant to take its place.
    if (!this.tag.qr && (isLarge(this.panel) || !barcode)) this.warnings.push("there is no room for the QR code");
  }

  private isOverBudget(tag: PreparedTag): boolean {
    const attached = PROSE_FIELDS.filter((field) => Array.isArray(tag[field])).map((field) => [field, tag[field]]);
    return sizeOf(tag) > MAX_TAG_BYTES || sizeOf(Object.fromEntries(attached)) > (this.savings.proseBytes ?? Infinity);
  }

  /** Sends the whole text if the label can show it, shrunk if need be; otherwise only the start that it can. */
  private attachProse(field: ProseField): void {
    const text = this.given[field]!;
    const specs = attachedSpecsFor(this.panel, text, field === "name");
    let isOverBudget = false;
    const attempt = (part: string, spec: FontSpec): ReturnType<typeof attachText> | undefined => {
      const shaped = this.shape(part, spec, true);
      const change = { [field]: shaped.attachment };
      const isTooLarge = !shaped.attachment || this.isOverBudget({ ...this.tag, ...change });
      const lines = (isTooLarge ? [] : (this.tryLayOut(change) ?? [])).filter(
        (item): item is TextItem => "face" in item && item.face.attachment?.[4] === shaped.attachment![4],
      );
      const isWhole = lines.length > 0 && !lines.some((line) => line.text.includes(ELLIPSIS));
      if (!isWhole) isOverBudget = isTooLarge;
      // Only the last resort may break a word.
      const isGood = isWhole && (spec === specs.at(-1) || breaksAtWords(shaped.attachment![2] as string, lines));
      return isGood ? shaped : undefined;
    };
    let best: ReturnType<typeof attempt>;
    for (const spec of specs) best ??= attempt(text, spec);
    if (!best) {
      const graphemes = splitGraphemes(text);
      for (let [fits, fails] = [0, graphemes.length]; fails - fits > 1;) {
        const count = (fits + fails) >> 1;
        // "250 g" cut to "25…" would state another size.
        const start = graphemes
          .slice(0, count)
          .join("")
          .replace(/(?<=[^\p{N}.,])[\p{N}.,]+\s?\p{L}?$/u, "");
        const shorter = attempt(`${start.trim()}…`, specs.at(-1)!);
        [fits, fails, best] = shorter ? [count, fails, shorter] : [fits, count, best];
      }
      const cause = this.savings.proseBytes
        ? "to leave room for every tag"
        : `because a tag holds ${MAX_TAG_BYTES} bytes of glyphs`;
      if (isOverBudget) this.warnings.push(`the ${field} is cut short, ${cause}`);
    }
    if (!best && field === "name") throw new ShelfinkError("the tag has too much on it to leave room for the name");
    this.tag[field] = best?.attachment as Attachment;
    if (best?.missing.length) this.warnings.push(describeMissing(field, best.missing));
  }
}

/** As `prepareTag`, for a tag that shares its label with others. */
export function prepareSparingly(tag: Tag, panel: Panel, options: TagOptions, savings: Savings): Preparation {
  const preparer = new Preparer(tag, panel, options, savings);
  preparer.prepare();
  const fields = Object.entries(preparer.tag).filter(([, value]) => value !== undefined);
  return { tag: Object.fromEntries(fields) as unknown as PreparedTag, warnings: preparer.warnings };
}

/** Attaches what a label cannot make itself, and drops what its panel will not show. Throws if it would be refused. */
export function prepareTag(tag: Tag, panel: Panel, options: TagOptions = {}): Preparation {
  return prepareSparingly(tag, panel, options, {});
}

/** The display list that a label would draw for a tag. Throws where the label would refuse it. */
export function layOutTag(tag: Tag, panel: Panel, options: TagOptions = {}): Item[] {
  return layOutPrepared(prepareTag(tag, panel, options).tag, panel, options.layouts);
}
