// Installs the dependencies if they are missing or out of date.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

function isInstalled([path, { version, optional }]) {
  const manifest = `${path}/package.json`;
  return !path || optional || (existsSync(manifest) && readJson(manifest).version === version);
}

if (!Object.entries(readJson("package-lock.json").packages).every(isInstalled)) {
  // No dependency needs its install script, and EspruinoTools' optional ones would want a C++ compiler.
  // The output goes to standard error, since that of `npm pack` is the package's name.
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { stdio: ["inherit", 2, 2] });
}
