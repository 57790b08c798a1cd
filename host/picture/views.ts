import type { Tag } from "../../firmware/api.js";
import { FIRST_SCHEDULED, PAGE, REGULAR } from "../../firmware/tag/content.js";
import { describePeriod, stretchesOf } from "../catalog/products/periods.js";
import type { Plan } from "../catalog/plan.js";

/** One of the pictures that a label will show. */
export interface View {
  /** In the label's `Content`. */
  place: number;
  /** Ends its file's name. The name of a SKU's own file has no "@". */
  suffix: string;
  details: string;
}

function describeTag(tag: Tag, when: string): string {
  return [when, tag.price ?? tag.notice, tag.brand, tag.barcode].filter(Boolean).join(" · ");
}

/** What the shelf shows now, then each other tag in the order of its first showing, and then the second page. */
export function viewsOf(plan: Plan, now: number, timeZone: string | undefined): View[] {
  const stretches = stretchesOf(plan.schedule, now);
  const views = [...new Set(stretches.map(({ index }) => index))].map((index, turn): View => {
    const periods = stretches.filter((stretch) => stretch.index === index).map((own) => describePeriod(own, timeZone));
    const when = stretches.length === 1 ? "" : `${turn === 0 ? "Shown now, " : "Shown "}${periods.join("; ")}`;
    return {
      place: index < 0 ? REGULAR : FIRST_SCHEDULED + index,
      suffix: turn === 0 ? "" : `@${turn}`,
      details: describeTag(plan.schedule[index] ?? plan.tag, when),
    };
  });
  if (plan.page) views.push({ place: PAGE, suffix: "@page", details: describeTag(plan.page, "Second page") });
  return views;
}
