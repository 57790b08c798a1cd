import { readFileSync } from "node:fs";
import freetype, { type FontFace } from "@julusian/freetype2";
import * as harfbuzz from "harfbuzzjs";
import { MISSING, narrowCharacter } from "../../firmware/raster/charset.js";
import { ShelfinkError } from "../errors.js";
import { readUserFile, resolveInPackages } from "../files.js";

const MAX_FONT_BYTES = 64 * 1024 * 1024;
const WANTED = "a TrueType or OpenType font (.ttf, .otf or .ttc)";

/** A font file that text is shaped in. Of a collection, the first font is used. */
export class Typeface {
  readonly shaper: harfbuzz.Font;
  readonly unitsPerEm: number;
  private readonly characters: Set<number>;
  private hinted: FontFace | undefined;

  constructor(private readonly bytes: Buffer) {
    const face = new harfbuzz.Face(new harfbuzz.Blob(bytes));
    this.shaper = new harfbuzz.Font(face);
    this.unitsPerEm = face.upem;
    this.characters = new Set(face.collectUnicodes());
  }

  get isEmpty(): boolean {
    return this.characters.size === 0;
  }

  /** Joiners and variation selectors steer the shaping, and need no glyph. */
  has(text: string): boolean {
    return [...text].every((character) => this.characters.has(character.codePointAt(0)!) || /\p{DI}/u.test(character));
  }

  hintedAt(pixelsPerEm: number): FontFace {
    this.hinted ??= freetype.NewMemoryFace(this.bytes);
    this.hinted.setPixelSizes(0, pixelsPerEm);
    return this.hinted;
  }
}

/** Loads a font of the user's, for a script that the bundled ones lack. */
export function loadFont(path: string): Typeface {
  const bytes = readUserFile(path, MAX_FONT_BYTES, WANTED);
  const typeface = new Typeface(bytes);
  try {
    if (!typeface.isEmpty && freetype.NewMemoryFace(bytes).properties().faceFlags.scalable) return typeface;
  } catch {
    // Reported below, like a file that is no font at all.
  }
  throw new ShelfinkError(`cannot read ${path}: it holds no outline font; give ${WANTED}`);
}

const bundled = new Map<string, Typeface>();

export function bundledTypeface(path: string): Typeface {
  if (!bundled.has(path)) bundled.set(path, new Typeface(readFileSync(path)));
  return bundled.get(path)!;
}

/** For what the label's own fonts lack: Arabic, Hebrew and much else, then Thai. */
export function fallbackTypefaces(isBold: boolean): Typeface[] {
  const weight = isBold ? "700Bold" : "400Regular";
  return [
    `dejavu-fonts-ttf/ttf/${isBold ? "DejaVuSansCondensed-Bold" : "DejaVuSans"}.ttf`,
    `@expo-google-fonts/noto-sans-thai/${weight}/NotoSansThai_${weight}.ttf`,
  ].map((file) => bundledTypeface(resolveInPackages(file)));
}

/** Whether a label can draw text from its own fonts. */
export function isOnLabel(text: string): boolean {
  return [...text].every((character) => character <= "\xff" || narrowCharacter(character.codePointAt(0)!) !== MISSING);
}

/** Whether it can with no font of the user's. */
export function canDraw(text: string): boolean {
  const isCovered = (character: string): boolean =>
    isOnLabel(character) ||
    [true, false].every((isBold) => fallbackTypefaces(isBold).some((face) => face.has(character)));
  return [...text].every(isCovered);
}
