// An amount with a sign that the label lacks travels as glyphs, which cost ten times its text or more.
import type { Tag } from "../../firmware/api.js";
import { currencyWithSign } from "../catalog/values/money.js";
import { isOnLabel } from "../fonts/typeface.js";

/** The word of a price that must be attached, such as "₽" or "zł". */
export function foreignSignIn(price: string): string | undefined {
  return price.match(/^\D*[^\d\s.,]\.?(?=\s)|^\D*[^\d\s.,]|[^\d\s]\D*$/g)?.find((text) => !isOnLabel(text));
}

function replaceSign(amount: string | undefined, sign: string, code: string = ""): string | undefined {
  if (!amount?.includes(sign)) return amount;
  const [before, after] = amount.split(sign).map((part) => part.trim());
  const gapBeside = (part: string, digit: RegExp): string => (code && digit.test(part) ? "\xa0" : "");
  return before + gapBeside(before, /\d$/) + code + gapBeside(after, /^\d/) + after;
}

/** The old price and the saving without the sign, which the price beside them keeps. */
export function withBareOldPrice(tag: Tag): Tag {
  const sign = foreignSignIn(tag.price ?? "");
  return sign ? { ...tag, wasPrice: replaceSign(tag.wasPrice, sign), saving: replaceSign(tag.saving, sign) } : tag;
}

/** The unit price with the currency's code for its sign; or with neither, where the sign does not tell the code. */
export function withPlainUnitPrice(tag: Tag): Tag {
  const sign = foreignSignIn(tag.price ?? "");
  return sign ? { ...tag, unitPrice: replaceSign(tag.unitPrice, sign, currencyWithSign(sign)) } : tag;
}
