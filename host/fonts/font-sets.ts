import type { ByRole } from "../../firmware/layout/display-list.js";
import type { Panel } from "../../firmware/panel/panel.js";
import { cached } from "../cache/cache.js";
import { resolveInPackages } from "../files.js";
import { compileBitmapFont, type BitmapSpec } from "./bitmap-font.js";
import { repertoireOf } from "./font-file.js";
import { compileOutlineFont, type OutlineSpec } from "./outline-font.js";

export type FontSpec = (BitmapSpec | OutlineSpec) & { only?: string };

const BARLOW = resolveInPackages("@expo-google-fonts/barlow-condensed/700Bold/BarlowCondensed_700Bold.ttf");
const ROBOTO = resolveInPackages("@expo-google-fonts/roboto-condensed/700Bold/RobotoCondensed_700Bold.ttf");
const DEJAVU = resolveInPackages("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");

const DIGITS = " 0123456789";
const SIGNS = "$€£¥";

const PRICE: FontSpec = {
  kind: "outline",
  path: BARLOW,
  capHeight: 210,
  tolerance: 1.4,
  isChecked: true,
  // Without it, a 4 touches the next digit.
  digitGap: 5,
  only: `${DIGITS}\xa0.,'-${SIGNS}`,
  raised: `\xa0 ${SIGNS}`,
};
const LARGE_TEXT: FontSpec = {
  kind: "outline",
  path: ROBOTO,
  capHeight: 142,
  tolerance: { words: { fitted: 1.8, reused: 2.9 }, signs: { fitted: 2.6, reused: 3.6 } },
};

const SMALL_PANEL: ByRole<FontSpec> = {
  priceFace: PRICE,
  nameFace: { kind: "bitmap", path: ROBOTO, pixelsPerEm: 16, ascent: 14, descent: 3 },
  detailFace: { kind: "bitmap", path: DEJAVU, pixelsPerEm: 11, ascent: 10, descent: 2 },
  barcodeFace: { kind: "bitmap", path: DEJAVU, pixelsPerEm: 10, ascent: 7, descent: 0, only: DIGITS },
};

const LARGE_PANEL: ByRole<FontSpec> = {
  priceFace: { ...PRICE, tolerance: { words: { fitted: 0.6, reused: 1 }, signs: { fitted: 0.7, reused: 1.2 } } },
  nameFace: LARGE_TEXT,
  detailFace: LARGE_TEXT,
  barcodeFace: { kind: "bitmap", path: DEJAVU, pixelsPerEm: 22, ascent: 18, descent: 0, only: DIGITS },
};

/** With fewer pixels on the shorter side, the large layout can be left with no room for the name. */
const LARGE_PANEL_PIXELS = 432;

/** Scripts that cannot be read at the size of plain Latin text. */
const FINE_DETAIL = /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hangul}\p{sc=Thai}]/u;

const compiled = new Map<FontSpec, string>();

function compileAfresh(spec: FontSpec): string {
  const repertoire = repertoireOf(spec.only);
  return spec.kind === "bitmap" ? compileBitmapFont(spec, repertoire) : compileOutlineFont(spec, repertoire);
}

function compile(spec: FontSpec): string {
  // A font's file belongs to a package, whose version the cache knows.
  const recipe = { code: import.meta.url, inputs: spec };
  if (!compiled.has(spec)) {
    const file = cached(recipe, () => compileAfresh(spec));
    compiled.set(spec, file);
  }
  return compiled.get(spec)!;
}

export function isLarge(panel: Panel): boolean {
  return Math.min(panel.sources, panel.gates) >= LARGE_PANEL_PIXELS;
}

function bitmapsOf(path: string, pixelsPerEm: number): FontSpec {
  return {
    kind: "bitmap",
    path,
    pixelsPerEm,
    ascent: Math.round(0.9 * pixelsPerEm),
    descent: Math.round(0.2 * pixelsPerEm),
  };
}

/** The styles in which attached text may be set, best first. The later ones take less room, or fewer bytes. */
export function attachedSpecsFor(panel: Panel, text: string, isBold: boolean): FontSpec[] {
  // An ideograph takes half as many bytes as a bitmap.
  if (isLarge(panel)) return [LARGE_TEXT, ...(isBold ? [36, 28, 22] : [22]).map((size) => bitmapsOf(ROBOTO, size))];
  const plain = FINE_DETAIL.test(text) ? bitmapsOf(DEJAVU, 13) : SMALL_PANEL.detailFace;
  return isBold ? [SMALL_PANEL.nameFace, plain] : [plain];
}

/** The font files of a panel's image, one character to a byte. Two roles may have the same file. */
export function fontFilesFor(panel: Panel): ByRole<string> {
  const specs = isLarge(panel) ? LARGE_PANEL : SMALL_PANEL;
  return {
    priceFace: compile(specs.priceFace),
    nameFace: compile(specs.nameFace),
    detailFace: compile(specs.detailFace),
    barcodeFace: compile(specs.barcodeFace),
  };
}
