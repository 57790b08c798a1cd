import type { PreparedTag } from "../api.js";
import type { Face } from "./display-list.js";
import { UNDRAWABLE } from "./text.js";

/** "kr 19,90 SEK" has the prefix "kr", the digits "19", the mark ",", the minor units "90" and the suffix "SEK". */
export interface PriceParts {
  prefix: string;
  digits: string;
  /** Their width, in the face's units. */
  wholeUnits: number;
  mark: string;
  minor: string;
  suffix: string;
}

function asWord(text: string): string {
  return text && text.replace(/\xa0/g, " ").trim();
}

/** A sign that the price face has stays with the digits beside it. Only what the face lacks is a prefix or a suffix. */
export function splitPrice(tag: PreparedTag, face: Face): PriceParts {
  const price = tag.price || "";
  let digits = price.replace(/\D+$/, "");
  if (!digits) throw new Error("price has no digits");
  const decimals = /\d[.,]\d+$/.exec(digits);
  const ending = price.slice(digits.length);
  const isEndingRaised = !ending || !face.measure(ending).unrenderableChars;
  const raised = isEndingRaised ? ending : "";
  let mark = "";
  let minor = "";
  // Three digits after a mark are thousands unless the tag says otherwise.
  if (decimals && decimals[0].slice(2).length <= (tag.decimals == "3" ? 3 : 2)) {
    mark = decimals[0][1];
    minor = decimals[0].slice(2) + raised;
    digits = digits.slice(0, decimals.index + 1);
  } else digits += raised;
  let start = 0;
  let measure = face.measure(digits);
  if (measure.unrenderableChars) {
    // A leading point stays large, or "kr .99" would read as 99.
    start = /[.,]*\d/.exec(digits)!.index;
    digits = digits.slice(start);
    measure = face.measure(digits);
    if (measure.unrenderableChars) throw new Error("price" + UNDRAWABLE);
  }
  const prefix = asWord(price.slice(0, start));
  const suffix = isEndingRaised ? "" : asWord(ending);
  return { prefix, digits, wholeUnits: measure["width"], mark, minor, suffix };
}
