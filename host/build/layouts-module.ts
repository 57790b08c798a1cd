import type { Plugin } from "rollup";
import type { Panel } from "../../firmware/panel/panel.js";
import { ownPath } from "../files.js";
import { isLarge } from "../fonts/font-sets.js";
import type { CustomLayout } from "../tags/custom-layout.js";

/** Gives the firmware the standard layout for its panel's size, unless the user replaces it, and the user's own. */
export function layoutsModule(panel: Panel, custom: CustomLayout[]): Plugin {
  const id = ownPath("firmware", "layout", "shelfink-layouts");
  const idOf = (name: string): string => ownPath("firmware", "layout", "own", name);
  const [file, standard] = isLarge(panel) ? ["large", "layOutLarge"] : ["small", "layOutSmall"];
  const functions = new Map([
    ["standard", standard],
    ...custom.map(({ name }, index) => [name, `own${index}`] as const),
  ]);
  // Names as values are safe from the minifier.
  const entries = [...functions].map(([name, draw]) => `[${JSON.stringify(name)}, ${draw}]`);
  const source = [
    `import { ${standard} } from ${JSON.stringify(ownPath("firmware", "layout", "standard", `${file}.ts`))};`,
    ...custom.map(({ name }, index) => `import own${index} from ${JSON.stringify(idOf(name))};`),
    `export const layouts = [${entries.join(", ")}];`,
  ].join("\n");
  const sources = new Map([[id, source], ...custom.map(({ name, script }) => [idOf(name), script] as const)]);
  return {
    name: "shelfink-layouts",
    resolveId: (wanted: string): string | undefined =>
      wanted === "shelfink:layouts" ? id : sources.has(wanted) ? wanted : undefined,
    load: (wanted: string): string | undefined => sources.get(wanted),
  };
}
