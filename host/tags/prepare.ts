import type { Attachment, PreparedTag, Tag } from "../../firmware/api.js";
import { MAX_FIELD_LENGTH } from "../../firmware/repl/read-tag.js";
import type { Item } from "../../firmware/layout/display-list.js";
import { SIGN_PLACE } from "../../firmware/layout/price.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { quote, ShelfinkError } from "../errors.js";
import { attachedSpecsFor, isLarge } from "../fonts/font-sets.js";
import { attachBarcode, attachQr } from "./codes.js";
import { describeMissing, Draft, PROSE_FIELDS, type Savings, type TagOptions } from "./draft.js";
import { layOutPrepared } from "./lay-out.js";
import { foreignSignIn } from "./plain-amounts.js";
import { attachProse } from "./prose.js";

export type { TagOptions };

export interface Preparation {
  /** What to give `label.show`. */
  tag: PreparedTag;
  /** How the tag shows less than it was given. */
  warnings: string[];
}

/** These are shown whole, or the tag is refused. */
const WHOLE_FIELDS = ["per", "unitPrice", "wasPrice", "saving", "deal", "notice"] as const;

function outlineOf(items: Item[] | undefined): string {
  return JSON.stringify(items, ["x", "y", "text"]);
}

function shapeWhole(draft: Draft, field: string, text: string, isBold: boolean): Attachment {
  const isSmall = draft.savings.hasSmallBanners && (field === "deal" || field === "notice");
  const { attachment, missing } = draft.shape(
    text,
    attachedSpecsFor(draft.panel, text, isBold).at(isSmall ? -1 : 0)!,
    false,
  );
  if (missing.length > 0) throw new ShelfinkError(describeMissing(field, missing));
  if (!attachment) throw new ShelfinkError(`${field} needs too many glyphs`);
  return attachment;
}

/** The digits of a price always come from the label's own font. */
function attachSign(draft: Draft): void {
  if (!draft.isForeign("price")) return;
  const price = draft.given.price!;
  const word = foreignSignIn(price);
  if (!word || price.includes(SIGN_PLACE) || /\p{N}/u.test(word)) return;
  draft.tag.price = price.replace(word, SIGN_PLACE);
  draft.tag.sign = shapeWhole(draft, "price", word, true);
}

function attachWholeFields(draft: Draft, isBold: boolean): void {
  for (const field of WHOLE_FIELDS.filter((name) => draft.isForeign(name))) {
    draft.tag[field] = shapeWhole(draft, field, draft.given[field]!, isBold && field !== "unitPrice");
  }
}

function placeQr(draft: Draft): void {
  const { qr, barcode } = draft.given;
  if (!qr) return;
  if (typeof qr !== "string" || qr.length > MAX_FIELD_LENGTH) {
    throw new ShelfinkError(`qr must be text of up to ${MAX_FIELD_LENGTH} characters`);
  }
  const isShown = (code: Attachment): boolean => draft.tryLayOut({ qr: code })?.some((item) => "bits" in item) ?? false;
  draft.tag.qr = [attachQr(qr, "M"), attachQr(qr, "L")].find(isShown);
  // On a small panel, the barcode is meant to take its place.
  if (!draft.tag.qr && (isLarge(draft.panel) || !barcode)) draft.warnings.push("there is no room for the QR code");
}

function fillIn(draft: Draft): void {
  const { given, tag } = draft;
  if (typeof given.barcode === "string" && given.barcode) tag.barcode = attachBarcode(given.barcode);
  attachSign(draft);
  attachWholeFields(draft, true);
  if (!draft.tryLayOut()) attachWholeFields(draft, false);
  const items = draft.layOut();
  if (given.barcode && !items.some((item) => "runs" in item)) {
    const other = (tag.layout ?? "standard") === "standard" ? "" : `, or the layout ${quote(tag.layout!)} draws none`;
    draft.warnings.push(`the barcode's bars and quiet zones are wider than the tag${other}, so they are left off`);
  }
  placeQr(draft);
  for (const field of PROSE_FIELDS) if (draft.isForeign(field)) attachProse(draft, field);
  for (const field of ["description", "brand"] as const) {
    if (tag[field] && outlineOf(draft.tryLayOut({ [field]: undefined })) === outlineOf(draft.layOut()))
      tag[field] = undefined;
  }
}

/** As `prepareTag`, for a tag that shares its label with others. */
export function prepareSparingly(tag: Tag, panel: Panel, options: TagOptions, savings: Savings): Preparation {
  const draft = new Draft(tag, panel, options, savings);
  fillIn(draft);
  const fields = Object.entries(draft.tag).filter(([, value]) => value !== undefined);
  return { tag: Object.fromEntries(fields) as unknown as PreparedTag, warnings: draft.warnings };
}

/** Attaches what a label cannot make itself, and drops what its panel will not show. Throws if it would be refused. */
export function prepareTag(tag: Tag, panel: Panel, options: TagOptions = {}): Preparation {
  return prepareSparingly(tag, panel, options, {});
}

/** The display list that a label would draw for a tag. Throws where the label would refuse it. */
export function layOutTag(tag: Tag, panel: Panel, options: TagOptions = {}): Item[] {
  return layOutPrepared(prepareTag(tag, panel, options).tag, panel, options.layouts);
}
