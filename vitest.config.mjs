import { defineConfig } from "vitest/config";

// The timeout only ends a hang. Building an image takes a few seconds.
export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    globalSetup: "test/helpers/global-setup.js",
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
