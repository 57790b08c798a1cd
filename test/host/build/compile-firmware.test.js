import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rollup } from "rollup";
import { expect, test, vi } from "vitest";
import { compileFirmware } from "../../../host/build/compile-firmware.js";
import { ownPath } from "../../../host/files.js";
import { scratchFolder } from "../../helpers/scratch.js";

test("the firmware is compiled once, and again after any edit, even to a file that this build does not use", async () => {
  const [folder, cache] = [scratchFolder(), scratchFolder()];
  vi.stubEnv("SHELFINK_CACHE", cache);
  copyFileSync(ownPath("firmware", "tsconfig.json"), join(folder, "tsconfig.json"));
  copyFileSync(ownPath("firmware", "types", "language.d.ts"), join(folder, "language.d.ts"));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const bundle = async () => {
    const build = await rollup({ input: join(folder, "main.ts"), plugins: [compileFirmware(folder)] });
    const [{ code, map }] = (await build.generate({ dir: folder, sourcemap: true })).output;
    return { code, map: map.toString() };
  };
  write("main.ts", 'export { price } from "./price.js";');
  write("price.ts", "export const price: number = 199;");
  const cold = await bundle();
  expect([await bundle(), readdirSync(cache).length]).toEqual([cold, 1]);
  expect(cold).toEqual({ code: expect.stringContaining("price = 199"), map: expect.stringContaining("price: number") });

  write("price.ts", "export const price: number = 249;");
  expect((await bundle()).code).toContain("price = 249");
  write("unused.ts", '\nexport const wrong: number = "1";');
  await expect(bundle()).rejects.toMatchObject({
    message: expect.stringContaining("TS2322"),
    loc: { file: expect.stringContaining("unused.ts"), line: 2 },
  });
});
