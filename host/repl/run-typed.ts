// This runs among the label's globals, where it arrives as text. So it can use nothing from outside its function.

interface LabelGlobals {
  print: ((...values: unknown[]) => void) & { raw?: (line: string) => void };
  console: object;
}

/** Evaluates code, and prints its value as a label does. What it throws is printed as JSON, after `mark`. */
export function runTyped(code: string, mark: string): void {
  const MOST_DEPTH = 4;
  const MOST_LINE_LENGTH = 72;
  const globals = globalThis as unknown as LabelGlobals;
  const print = globals.print.raw ?? globals.print;

  const describe = (value: unknown, depth: number): string => {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "function") return "function () { ... }";
    if (typeof value !== "object" || value === null || value instanceof Error || value instanceof Date)
      return String(value);
    const isList = Array.isArray(value) || ArrayBuffer.isView(value);
    const [open, close] = isList ? "[]" : "{}";
    if (depth === MOST_DEPTH) return `${open} ... ${close}`;
    const parts = Object.entries(value).map(([key, part]) => (isList ? "" : `${key}: `) + describe(part, depth + 1));
    const line = `${open} ${parts.join(", ")} ${close}`;
    if (line.length <= MOST_LINE_LENGTH || (isList && !line.includes("\n"))) return line;
    return `${open}\n  ${parts.join(",\n").replaceAll("\n", "\n  ")}\n${close}`;
  };
  const printAll = (...values: unknown[]): void =>
    print(values.map((value) => (typeof value === "string" ? value : describe(value, 0))).join(" "));
  globals.print = Object.assign(printAll, { raw: print });
  globals.console = { log: printAll, warn: printAll, error: printAll };
  Error.stackTraceLimit = 100;

  try {
    print(`=${describe((0, eval)(`${code}\n//# sourceURL=REPL`), 0)}`);
  } catch (error) {
    print(mark + JSON.stringify([String(error), String((error as Error | undefined)?.stack ?? "")]));
  }
}
