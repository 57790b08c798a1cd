import { createHash } from "node:crypto";

const LONGEST_STEM = 100;
const WINDOWS_DEVICES = /^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i;

function percentEncoded(text: string): string {
  return Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");
}

/** Makes file names from SKUs: safe on any system, inside their folder, and distinct even where case is ignored. */
export function createFileNamer(): (sku: string) => string {
  const taken = new Set<string>();
  return (sku: string): string => {
    let stem = sku
      .replace(/^\.|\.(?=\.|$)|[^\p{L}\p{N}._ -]/gu, percentEncoded)
      .replace(WINDOWS_DEVICES, percentEncoded);
    if (Buffer.byteLength(stem) > LONGEST_STEM || taken.has(stem.toLowerCase())) {
      stem = `${[...stem].slice(0, 40).join("")}~${createHash("sha256").update(sku).digest("hex").slice(0, 12)}`;
    }
    taken.add(stem.toLowerCase());
    return stem;
  };
}
