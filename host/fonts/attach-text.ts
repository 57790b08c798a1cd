import type { Attachment } from "../../firmware/api.js";
import { ATTACHMENT_FORMAT_VERSION } from "../../firmware/tag/attachment.js";
import { ELLIPSIS } from "../../firmware/raster/charset.js";
import { FONT_HEADER_BYTES } from "../../firmware/raster/font.js";
import { compileClusterBitmaps, joinWords } from "./attached-bitmaps.js";
import { compileClusterOutlines } from "./attached-outlines.js";
import { packFont } from "./font-file.js";
import type { FontSpec } from "./font-sets.js";
import { shapeText, type Cluster } from "./shaping.js";
import { bundledTypeface, fallbackTypefaces, type Typeface } from "./typeface.js";

const ELLIPSIS_CODE = ELLIPSIS.charCodeAt(0);
const LOWEST_CODE = 0x21;
/** `trim` would take it for a space. */
const NO_BREAK_SPACE = 0xa0;

export interface AttachedText {
  /** None if the text needs more glyphs, or larger ones, than the format holds. */
  attachment: Attachment | undefined;
  missing: string[];
}

/** Shapes text, and makes a font of just its glyphs that matches one of the label's. docs/formats.md has the format. */
export function attachText(text: string, spec: FontSpec, userFonts: Typeface[], mayBeCut: boolean): AttachedText {
  const typefaces = [bundledTypeface(spec.path), ...userFonts, ...fallbackTypefaces(/Bold/.test(spec.path))];
  const { clusters, isRightToLeft, missing } = shapeText(text, typefaces);
  const byCode = new Map<number, Cluster>();
  const codes = new Map<string, number>();
  if (mayBeCut) byCode.set(ELLIPSIS_CODE, shapeText("…", typefaces).clusters[0]);
  let [lowest, highest] = [ELLIPSIS_CODE, ELLIPSIS_CODE];
  const codeOf = (cluster: Cluster): number => {
    const { typeface, glyphs, isOpposite, joinsRight } = cluster;
    const key = JSON.stringify([typefaces.indexOf(typeface), glyphs, isOpposite, joinsRight]);
    if (!codes.has(key)) {
      codes.set(key, isOpposite ? --lowest : (highest += highest + 1 === NO_BREAK_SPACE ? 2 : 1));
      byCode.set(codes.get(key)!, cluster);
    }
    return codes.get(key)!;
  };
  const coded = (spec.kind === "bitmap" ? joinWords(clusters) : clusters)
    .map((cluster) => String.fromCharCode(codeOf(cluster)) + (cluster.mayBreakAfter ? " " : ""))
    .join("");
  if (lowest < LOWEST_CODE || highest > 0xff) return { attachment: undefined, missing };

  const inOrder = Array.from({ length: highest - lowest + 1 }, (_, index) => byCode.get(lowest + index));
  const contents = spec.kind === "bitmap" ? compileClusterBitmaps(inOrder, spec) : compileClusterOutlines(inOrder);
  try {
    const file = packFont({ ...contents, firstCode: lowest });
    const split = FONT_HEADER_BYTES + inOrder.length;
    const attachment = [
      ATTACHMENT_FORMAT_VERSION,
      Number(isRightToLeft),
      coded,
      file.slice(0, split),
      file.slice(split),
    ];
    return { attachment, missing };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { attachment: undefined, missing };
  }
}
