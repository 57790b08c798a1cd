import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pretokenise } from "../../build/pretokenise.js";
import { cachedAsync } from "../../cache/cache.js";
import { ownPath } from "../../files.js";

const scripts = new Map<string, Promise<string>>();
const harnesses = new Map<string, Buffer>();

function sources(): string[][] {
  const folder = ownPath("host", "simulator", "harness");
  const names = readdirSync(folder).filter((name) => /^[^.].*\.ts$/.test(name));
  return names.map((name) => [name, readFileSync(join(folder, name), "utf8")]);
}

async function bundle(input: string): Promise<string> {
  // Loaded here, because they take a second and are seldom needed.
  const [{ rollup }, { default: ts }] = await Promise.all([import("rollup"), import("typescript")]);
  const build = await rollup({
    input,
    treeshake: false,
    onwarn(warning): void {
      if (warning.code !== "EVAL") throw new Error(warning.message);
    },
    plugins: [
      {
        name: "shelfink-harness",
        resolveId: (id) => ownPath("host", "simulator", "harness", basename(id).replace(/\.js$/, ".ts")),
        load: (id) => ts.transpile(readFileSync(id, "utf8"), { target: ts.ScriptTarget.ES2020, removeComments: true }),
      },
    ],
  });
  return (await build.generate({ format: "iife", strict: false })).output[0].code;
}

/** A file of `host/simulator/harness/`, with what it imports. */
export function harnessScript(file: string): Promise<string> {
  if (!scripts.has(file))
    scripts.set(
      file,
      cachedAsync(
        import.meta.url,
        () => [file, sources()],
        () => bundle(file),
      ),
    );
  return scripts.get(file)!;
}

/** The harness reports its own size, so that it can be left out. */
export async function harnessBytes(flashShift: number, addition: string): Promise<Buffer> {
  const lead = `global.$usage = process.memory().usage; global.$flashShift = ${flashShift};`;
  const script = `${lead} ${await harnessScript("harness.ts")} ${addition} $booting($usage); delete global.$usage;`;
  if (!harnesses.has(script)) harnesses.set(script, pretokenise(script));
  return harnesses.get(script)!;
}
