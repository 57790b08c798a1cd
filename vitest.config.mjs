import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const ALL_FILES = "test/**/*.test.js";
const SLOW_FILES = "test/**/*.slow.test.js";

const all = {
  include: [ALL_FILES],
  tags: [{ name: "slow", description: "Left out of npm test, and run by npm run test:all" }],
  // Tests of the serial line spend much of their time waiting.
  maxWorkers: availableParallelism() + 1,
  // A worker then loads the toolchain only once, and keeps it warm.
  isolate: false,
  unstubEnvs: true,
  // These only end a hang.
  testTimeout: 180_000,
  hookTimeout: 180_000,
};

// A test is slow if its file's name says so, or if it has the tag. With no --mode, all tests run.
const MODES = {
  quick: { maxWorkers: "100%", exclude: [SLOW_FILES], tagsFilter: ["!slow"] },
  slow: {
    projects: [
      { test: { ...all, name: "slow tests", exclude: [SLOW_FILES], tagsFilter: ["slow"] } },
      { test: { ...all, name: "slow files", include: [SLOW_FILES] } },
    ],
  },
};

export default defineConfig(({ mode }) => ({
  test: { ...all, ...MODES[mode], globalSetup: "test/helpers/global-setup.js" },
}));
