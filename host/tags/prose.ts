// Fits a name, a brand or a description that the label's own fonts cannot set.
import type { Attachment, PreparedTag } from "../../firmware/api.js";
import { MAX_TAG_BYTES, sizeOf } from "../../firmware/repl/read-tag.js";
import type { TextItem } from "../../firmware/layout/display-list.js";
import { ELLIPSIS } from "../../firmware/raster/charset.js";
import { ShelfinkError } from "../errors.js";
import type { attachText } from "../fonts/attach-text.js";
import { attachedSpecsFor, type FontSpec } from "../fonts/font-sets.js";
import { splitGraphemes } from "../fonts/shaping.js";
import { describeMissing, PROSE_FIELDS, type Draft } from "./draft.js";

type ProseField = (typeof PROSE_FIELDS)[number];

/** Whether each line of attached text ends where its codes allow a break. */
function breaksAtWords(codes: string, lines: TextItem[]): boolean {
  const words = codes.split(" ");
  return lines.every(({ text }) => {
    let length = 0;
    while (length < text.length && words.length > 0) length += words.shift()!.length;
    return length === text.length;
  });
}

function exceedsBudget(draft: Draft, tag: PreparedTag): boolean {
  const attached = PROSE_FIELDS.filter((field) => Array.isArray(tag[field])).map((field) => [field, tag[field]]);
  return sizeOf(tag) > MAX_TAG_BYTES || sizeOf(Object.fromEntries(attached)) > (draft.savings.proseBytes ?? Infinity);
}

/** Sends the whole text if the label can show it, shrunk if need be; otherwise only the start that it can. */
export function attachProse(draft: Draft, field: ProseField): void {
  const text = draft.given[field]!;
  const specs = attachedSpecsFor(draft.panel, text, field === "name");
  let isOverBudget = false;
  const attempt = (part: string, spec: FontSpec): ReturnType<typeof attachText> | undefined => {
    const shaped = draft.shape(part, spec, true);
    const change = { [field]: shaped.attachment };
    const isTooLarge = !shaped.attachment || exceedsBudget(draft, { ...draft.tag, ...change });
    const lines = (isTooLarge ? [] : (draft.tryLayOut(change) ?? [])).filter(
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
    const cause = draft.savings.proseBytes
      ? "to leave room for every tag"
      : `because a tag holds ${MAX_TAG_BYTES} bytes of glyphs`;
    if (isOverBudget) draft.warnings.push(`the ${field} is cut short, ${cause}`);
  }
  if (!best && field === "name") throw new ShelfinkError("the tag has too much on it to leave room for the name");
  draft.tag[field] = best?.attachment as Attachment;
  if (best?.missing.length) draft.warnings.push(describeMissing(field, best.missing));
}
