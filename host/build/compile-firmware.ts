import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { RollupTypescriptOptions } from "@rollup/plugin-typescript";
import type { FunctionPluginHooks, NormalizedInputOptions, Plugin, PluginContext, SourceDescription } from "rollup";
import { cachedAsync } from "../cache/cache.js";
import { ownPath } from "../files.js";

/** Each module's JavaScript and source map, by its path in the firmware's folder. */
type Modules = Map<string, SourceDescription>;

function filesIn(folder: string): string[] {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  // An editor's lock file starts with a dot, and may be a link to nothing.
  return paths.filter((path) => /(^|[\\/])[^.\\/][^\\/]*\.(ts|json)$/.test(path)).sort();
}

/** The path and text of each file that the compiler reads. */
export function firmwareSources(folder: string = ownPath("firmware")): string[][] {
  return filesIn(folder).map((path) => [path, readFileSync(join(folder, path), "utf8")]);
}

/** Runs @rollup/plugin-typescript over every module, whichever of them this build needs. */
async function compileAll(folder: string, context: PluginContext, options: NormalizedInputOptions): Promise<Modules> {
  // The package describes its ES module with CommonJS types, which hides the default export.
  const typescript = (await import("@rollup/plugin-typescript")).default as unknown as (
    options: RollupTypescriptOptions,
  ) => FunctionPluginHooks;
  const { default: ts } = await import("typescript");
  // The plugin always watches, and after an error can no longer stop: the next edit would then crash the process.
  const watchNothing = (): { close(): void } => ({ close(): void {} });
  const plugin = typescript({
    typescript: { ...ts, sys: { ...ts.sys, watchFile: watchNothing, watchDirectory: watchNothing } },
    tsconfig: join(folder, "tsconfig.json"),
    filterRoot: folder,
    include: ["**/*.ts"],
    noEmitOnError: true,
    sourceMap: true,
    inlineSources: true,
  });
  const modules: Modules = new Map();
  try {
    plugin.buildStart.call(context, options);
    for (const path of filesIn(folder).filter((path) => /(?<!\.d)\.ts$/.test(path)))
      modules.set(path, (await plugin.load.call(context, join(folder, path), {})) as SourceDescription);
  } finally {
    plugin.closeWatcher.call(context);
  }
  return modules;
}

/** Checks the firmware's types, and gives rollup its JavaScript. Neither depends on the board or the panel. */
export function compileFirmware(folder: string = ownPath("firmware")): Plugin {
  // A chunk that another plugin emits may be asked for before `buildStart` has ended.
  let modules: Promise<Modules>;
  return {
    name: "shelfink-typescript",
    async buildStart(options): Promise<void> {
      for (const path of filesIn(folder)) this.addWatchFile(join(folder, path));
      modules = cachedAsync(
        import.meta.url,
        () => firmwareSources(folder),
        () => compileAll(folder, this, options),
      );
      await modules;
    },
    async resolveId(source, importer): Promise<string | undefined> {
      if (!importer || !source.startsWith(".")) return undefined;
      const id = join(dirname(importer), source.replace(/\.js$/, ".ts"));
      return (await modules).has(relative(folder, id)) ? id : undefined;
    },
    load: async (id): Promise<SourceDescription | undefined> => (await modules).get(relative(folder, id)),
  };
}
