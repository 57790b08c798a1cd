// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- An import cannot bring in ambient types.
/// <reference path="bidi-js.d.ts" />
import createBidi from "bidi-js";
import * as harfbuzz from "harfbuzzjs";
import type { Typeface } from "./typeface.js";

/** In the font's units. `x` and `y` move the glyph from the pen. */
export interface PlacedGlyph {
  id: number;
  x: number;
  y: number;
  advance: number;
}

/** Glyphs that stay together, such as a letter and its marks, from left to right. */
export interface Cluster {
  typeface: Typeface;
  glyphs: PlacedGlyph[];
  /** It runs against the direction of the whole text. */
  isOpposite: boolean;
  /** It is of a word in a joining script, and so is the cluster to its right. */
  joinsRight: boolean;
  mayBreakAfter: boolean;
}

export interface ShapedText {
  /** In reading order, but for what a label could not reorder by itself. */
  clusters: Cluster[];
  isRightToLeft: boolean;
  /** The characters that no font has. They are drawn as boxes. */
  missing: string[];
}

interface Run {
  start: number;
  end: number;
  level: number;
  typeface: Typeface;
  script: string | undefined;
}

const bidi = createBidi();
const graphemes = new Intl.Segmenter("en", { granularity: "grapheme" });
const words = new Intl.Segmenter("en", { granularity: "word" });
// The label's own text has neither, and each pair would be one more glyph to send.
const FEATURES = ["-kern", "-liga"].map((feature) => harfbuzz.Feature.fromString(feature)!);
const UNSPACED = /[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\uff00-\uffef]/u;
const JOINING = /[\p{sc=Arabic}\p{sc=Syriac}]/u;
/** One font may serve several scripts that each need their own shaping. */
const SCRIPTS = ["Latin", "Arabic", "Hebrew", "Thai", "Lao", "Devanagari"].map(
  (name) => new RegExp(`\\p{sc=${name}}`, "u"),
);

export function splitGraphemes(text: string): string[] {
  return Array.from(graphemes.segment(text), ({ segment }) => segment);
}

/** Where a line may start: after a space, and at a word of a script that is written without spaces. */
function breakPoints(text: string): Set<number> {
  const starts = Array.from(words.segment(text)).filter(({ index, segment, isWordLike }) => {
    const before = text[index - 1] ?? "";
    if (before === " ") return true;
    const mayStart = isWordLike || /\p{Ps}/u.test(segment);
    return mayStart && !/[\p{Ps}\d]/u.test(before) && UNSPACED.test(before + segment[0]);
  });
  return new Set(starts.map(({ index }) => index));
}

function splitRuns(text: string, levels: Uint8Array, typefaces: Typeface[], missing: Set<string>): Run[] {
  const runs: Run[] = [];
  for (const { segment, index } of graphemes.segment(text)) {
    const last = runs.at(-1);
    const found = typefaces.find((typeface) => typeface.has(segment));
    if (!found) missing.add(segment);
    const typeface = found ?? typefaces[0];
    const script = SCRIPTS.find((pattern) => pattern.test(segment))?.source;
    const continues = last?.typeface === typeface && last.level === levels[index];
    if (continues && (!script || (last.script ??= script) === script)) last.end += segment.length;
    else runs.push({ start: index, end: index + segment.length, level: levels[index], typeface, script });
  }
  return runs;
}

/** A run's glyphs by the index of their first character, from left to right. */
function shapeRun(text: string, { start, end, level, typeface }: Run): Map<number, PlacedGlyph[]> {
  const buffer = new harfbuzz.Buffer();
  buffer.addText(text, start, end - start);
  buffer.guessSegmentProperties();
  buffer.setDirection(level % 2 ? harfbuzz.Direction.RTL : harfbuzz.Direction.LTR);
  harfbuzz.shape(typeface.shaper, buffer, FEATURES);
  const positions = buffer.getGlyphPositions();
  const clusters = new Map<number, PlacedGlyph[]>();
  buffer.getGlyphInfos().forEach(({ codepoint: id, cluster }, index) => {
    const { xOffset: x, yOffset: y, xAdvance: advance } = positions[index];
    clusters.set(cluster, [...(clusters.get(cluster) ?? []), { id, x, y, advance }]);
  });
  return clusters;
}

/** Shapes text with HarfBuzz, taking each character from the first font that has it. */
export function shapeText(text: string, typefaces: Typeface[]): ShapedText {
  const { levels, paragraphs } = bidi.getEmbeddingLevels(text);
  const baseLevel = paragraphs[0].level;
  const breaks = breakPoints(text);
  const missing = new Set<string>();
  const clusters: Cluster[] = [];
  // A label turns round one level of opposite text. A number inside that is turned here, and never broken.
  let nested: Cluster[] = [];
  for (const run of splitRuns(text, levels, typefaces, missing)) {
    const shaped = [...shapeRun(text, run)].sort(([first], [second]) => first - second);
    const isNested = run.level > baseLevel + 1;
    const own = shaped.map(([start, glyphs], index): Cluster => {
      const before = text.slice(shaped[index - 1]?.[0] ?? start, start);
      return {
        typeface: run.typeface,
        glyphs,
        isOpposite: run.level > baseLevel,
        joinsRight: run.level % 2 === 1 && JOINING.test(text[start]) && JOINING.test(before),
        mayBreakAfter: !isNested && breaks.has(shaped[index + 1]?.[0] ?? run.end),
      };
    });
    if (isNested) nested = [...own.reverse(), ...nested];
    else clusters.push(...nested.splice(0), ...own);
  }
  return { clusters: [...clusters, ...nested], isRightToLeft: baseLevel === 1, missing: [...missing] };
}
