import { isDeepStrictEqual } from "node:util";
import type { PreparedTag, ShowOptions, Tag, Variant } from "../../firmware/api.js";
import { isInherited } from "../../firmware/tag/content.js";
import { FIELD_NAMES } from "../../firmware/tag/content.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { clipText } from "../catalog/values/cells.js";
import type { Plan } from "../catalog/plan.js";
import { quote, ShelfinkError } from "../errors.js";
import { PROSE_FIELDS, type Savings, type TagOptions } from "./draft.js";
import { layOutContent, NoRoomError } from "./lay-out.js";
import { withBareOldPrice, withPlainUnitPrice } from "./plain-amounts.js";
import { prepareSparingly, prepareTag } from "./prepare.js";

export interface PreparedPlan {
  /** The two arguments of `label.show`. */
  tag: PreparedTag;
  options: ShowOptions;
  /** How the label shows less than it was given. */
  warnings: string[];
}

/** One way to fit a plan into a label. */
interface Economy extends Omit<Savings, "prose"> {
  /** Whether all tags use the regular one's glyphs for the same words, though others might suit them better. */
  sharesProse?: boolean;
  rewrite?: (tag: Tag) => Tag;
}

const INHERITED = FIELD_NAMES.filter((_, place) => isInherited(place)) as (keyof Tag)[];
const SHORTEST_DETAILS = 8;
/** In bytes, from 1500 down to about 250. */
const PROSE_LIMITS = Array.from({ length: 18 }, (_, step) => 1500 * 0.9 ** step);

const plainest = (tag: Tag): Tag => withPlainUnitPrice(withBareOldPrice(tag));
/** From the least loss to the most. */
const ECONOMIES: Economy[] = [
  {},
  { sharesProse: true },
  { sharesProse: true, rewrite: withBareOldPrice },
  { sharesProse: true, rewrite: plainest },
  ...[Infinity, ...PROSE_LIMITS].map((proseBytes) => ({
    sharesProse: true,
    rewrite: plainest,
    hasSmallBanners: true,
    proseBytes,
  })),
];

/** Leaves out what the label takes from the regular tag anyway. */
function variantOf(tag: PreparedTag, regular: PreparedTag): Variant {
  const variant: Variant = { ...tag };
  if (regular.layout) variant.layout ??= "standard";
  for (const field of INHERITED) if (isDeepStrictEqual(variant[field], regular[field])) delete variant[field];
  return variant;
}

/** Details that are too long must not keep the price off the shelf. */
function preparePage(page: Tag, prepare: (tag: Tag) => Variant, warnings: string[]): Variant {
  for (let notice = page.notice; ; notice = clipText(notice!, Math.floor(0.9 * notice!.length))) {
    try {
      const variant = prepare({ ...page, notice });
      if (notice !== page.notice) warnings.push(`the second page is cut short, to ${quote(notice!)}`);
      return variant;
    } catch (error) {
      const isTooLong = error instanceof ShelfinkError && /too long|too m(any|uch)|is over/.test(error.message);
      if (!isTooLong || !notice || notice.length < SHORTEST_DETAILS) throw error;
    }
  }
}

function naming<Result>(what: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof ShelfinkError ? new ShelfinkError(`${what}: ${error.message}`) : error;
  }
}

function prepareWith(plan: Plan, panel: Panel, options: TagOptions, economy: Economy): PreparedPlan {
  const warnings: string[] = [];
  const prepare = (given: Tag, prose?: Variant): PreparedTag => {
    const tag = economy.rewrite?.(given) ?? given;
    const prepared = prepareSparingly(tag, panel, options, { ...economy, prose });
    warnings.push(...prepared.warnings);
    if (tag.wasPrice !== given.wasPrice) warnings.push("old prices have no currency sign, to leave room for every tag");
    if (tag.unitPrice !== given.unitPrice) {
      warnings.push("unit prices have the currency's code or nothing for its sign, to leave room for every tag");
    }
    return prepared.tag;
  };
  const regular = prepare(plan.tag);
  const prepareVariant = (tag: Tag): Variant => {
    for (const field of INHERITED.filter((name) => !/layout|sign/.test(name) && regular[name] && !tag[name])) {
      warnings.push(`every tag has the regular one's ${field}, which a label cannot take off`);
    }
    const shared = PROSE_FIELDS.filter((field) => economy.sharesProse && tag[field] === plan.tag[field]);
    const own = prepare(tag, Object.fromEntries(shared.map((field) => [field, regular[field]])));
    // Where its own words found no room, the regular tag's must not take their place: they may state another size.
    for (const field of PROSE_FIELDS)
      if (regular[field] && tag[field] && tag[field] !== plan.tag[field]) own[field] ??= "-";
    return variantOf(own, regular);
  };

  const schedule = plan.schedule.map(({ starts, ends, ...tag }) => ({
    ...(starts !== undefined && { starts }),
    ...(ends !== undefined && { ends }),
    ...naming(`the scheduled tag ${quote(tag.notice ?? tag.price ?? "")}`, () => prepareVariant(tag)),
  }));
  const page = plan.page && naming("the second page", () => preparePage(plan.page!, prepareVariant, warnings));
  const showOptions = { ...(schedule.length > 0 && { schedule }), ...(page && { page }) };
  return { tag: regular, options: showOptions, warnings: [...new Set(warnings)] };
}

/** Prepares each tag of a plan so that one label holds them all. Throws if the label would refuse any of it. */
export function preparePlan(plan: Plan, panel: Panel, options: TagOptions = {}): PreparedPlan {
  if (plan.schedule.length === 0 && !plan.page) return { ...prepareTag(plan.tag, panel, options), options: {} };
  let refusal: ShelfinkError | undefined;
  for (const economy of ECONOMIES) {
    try {
      const prepared = prepareWith(plan, panel, options, economy);
      layOutContent(prepared.tag, prepared.options, panel, options.layouts);
      return prepared;
    } catch (error) {
      if (!(error instanceof ShelfinkError)) throw error;
      if (error instanceof NoRoomError) refusal = error;
      // What is wrong before anything is saved is not for want of room.
      else if (!refusal) throw error;
    }
  }
  throw new ShelfinkError(`${refusal!.message}: schedule fewer tags at once, or shorten their text`);
}
