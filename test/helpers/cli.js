import { spawnSync } from "node:child_process";
import { ownPath } from "../../host/files.js";
import { scratchFolder } from "./scratch.js";

export function shelfink(args, env = {}) {
  const options = { encoding: "utf8", env: { ...process.env, ...env }, cwd: scratchFolder() };
  return spawnSync(process.execPath, [ownPath("dist/host/cli/main.js"), ...args], options);
}
