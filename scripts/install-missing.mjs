// Installs the dependencies if they are missing or out of date.
import { execSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";

/** Holds the id of the process that is installing. No library can help, since none is installed yet. */
const LOCK = ".installing";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

function isInstalled([path, { version, optional }]) {
  const manifest = `${path}/package.json`;
  return !path || optional || (existsSync(manifest) && readJson(manifest).version === version);
}

function isAllInstalled() {
  return Object.entries(readJson("package-lock.json").packages).every(isInstalled);
}

function isAbandoned() {
  try {
    // Signal 0 only asks whether the process exists.
    return !process.kill(readJson(LOCK), 0);
  } catch (error) {
    return error.code === "ESRCH";
  }
}

function takeLock() {
  try {
    writeFileSync(LOCK, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
    if (isAbandoned()) rmSync(LOCK, { force: true });
    return false;
  }
}

if (existsSync(LOCK) || !isAllInstalled()) {
  for (let tries = 1; !takeLock(); tries++) {
    if (tries === 2) console.error(`Waiting for another install. If there is none, remove ${LOCK}`);
    await pause(500);
  }
  try {
    // `npm ci` starts by emptying node_modules, from which a command may be running.
    const command = existsSync("node_modules") ? "install --no-save" : "ci";
    // No dependency needs its install script, and EspruinoTools' optional ones would want a C++ compiler.
    // The output goes to standard error, since that of `npm pack` is the package's name.
    if (!isAllInstalled())
      execSync(`npm ${command} --include=dev --ignore-scripts --no-audit --no-fund`, { stdio: ["inherit", 2, 2] });
  } finally {
    rmSync(LOCK, { force: true });
  }
}
