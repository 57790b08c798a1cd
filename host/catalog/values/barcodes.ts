import { quote, ShelfinkError } from "../../errors.js";
import { withoutExponent } from "../formats/decimals.js";

const EXPONENT_FORM = /^\d+[.,]\d+e[+-]?\d+$|^\d+e[+-]\d+$/i;
/** What `4.80001E+12` becomes when it is formatted as a number again. One in ten passes the check digit. */
const ROUNDED = /^[1-9]\d{5}0{6,8}$/;
export const CODE_128_TEXT = /^[ -~]{1,40}$/;
export const RUINED = "was turned into a number by a spreadsheet";

function hasCheckDigit(digits: string): boolean {
  let sum = 0;
  for (let index = 0; index < digits.length; index++)
    sum += Number(digits[index]) * ((digits.length - index) % 2 ? 1 : 3);
  return sum % 10 === 0;
}

export function isGtin(text: string): boolean {
  return /^(\d{8}|\d{12,14})$/.test(text) && hasCheckDigit(text);
}

/** The digits of a code in exponent form, if none was lost. Any other code is returned as it is. */
export function withAllDigits(text: string): string | undefined {
  if (!EXPONENT_FORM.test(text)) return text;
  const digits = withoutExponent(text);
  return digits === text.replace(/[.,]|e.*/gi, "") ? digits : undefined;
}

/** Without the marks of a number, as in `2,048,172,639,503` and `2048172639503.0`, or the hyphens of an ISBN. */
function bareDigits(text: string): string | undefined {
  const code = text.normalize("NFKC").replace(/[\s\p{Cf}]/gu, "");
  if (/^97[89](-?\d){10}$/.test(code)) return code.replaceAll("-", "");
  if (/^\d{1,3}([.,'’]\d{3}){2,}([.,]00?)?$/.test(code)) return code.replace(/[.,]00?$/, "").replace(/\D/g, "");
  return withAllDigits(code.replace(/^(\d{7,14})[.,]0+$/, "$1"));
}

/** Whether `parseBarcode` has to put a zero back. */
export function isOneDigitShort(text: string): boolean {
  return text.length > 10 && /^\d{11}$/.test(bareDigits(text) ?? "");
}

export function parseBarcode(text: string): string {
  const refuse = (cause: string): never => {
    throw new ShelfinkError(`${quote(text)} ${cause}, so it is left off the tag`);
  };
  const digits = bareDigits(text);
  if (!digits || ROUNDED.test(digits) || /^\d+[.,]\d+$/.test(digits)) return refuse(RUINED);
  if (/^(\d{8}|\d{12,14})$/.test(digits) && !hasCheckDigit(digits)) refuse("has a wrong check digit");
  // As a Code 128 these would scan, and find nothing at the till.
  if (/^\d{7}$/.test(digits)) refuse("is one digit short of an EAN-8");
  if (/^\d{11}$/.test(digits) && !hasCheckDigit(digits))
    refuse("is one digit short of a UPC-A, and its check digit does not agree with a leading zero");
  // A UPC-A has the same bars as the EAN-13 that starts with a zero.
  if (/^(\d{8}|\d{11,14})$/.test(digits)) return digits.length > 8 ? digits.padStart(13, "0") : digits;
  if (!/\d/.test(text)) refuse("has no digits");
  return CODE_128_TEXT.test(text) ? text : refuse("is not an EAN, a UPC, or up to 40 ASCII characters for a Code 128");
}
