// The text in a workbook, whether a cell holds it or shares it.
import { pastLimit } from "./sheet.js";
import type { Parts } from "./xlsx-parts.js";

const MAX_STRINGS = 4_000_000;

/** Characters that XML cannot hold are written as `_x000D_`. */
export function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** Gathers a value's text from its runs, without the phonetic guides. */
export class TextGatherer {
  value?: string;
  private isInText = false;
  private isInGuide = false;

  open(name: string): void {
    if (name === "rPh") this.isInGuide = true;
    this.isInText = (name === "t" || name === "v") && !this.isInGuide;
    if (this.isInText) this.value ??= "";
  }

  text(text: string): void {
    if (this.isInText) this.value += text;
  }

  close(name: string): void {
    if (name === "rPh") this.isInGuide = false;
    this.isInText = false;
  }

  take(): string | undefined {
    const { value } = this;
    this.value = undefined;
    return value;
  }
}

export function readStrings(parts: Parts, path: string): string[] {
  const strings: string[] = [];
  const gatherer = new TextGatherer();
  parts.read(path, {
    open: (name) => gatherer.open(name),
    text: (text) => gatherer.text(text),
    close(name) {
      gatherer.close(name);
      if (name === "si" && strings.push(unescaped(gatherer.take() ?? "")) > MAX_STRINGS)
        throw pastLimit(MAX_STRINGS, "texts");
    },
  });
  return strings;
}
