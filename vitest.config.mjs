import { defineConfig } from "vitest/config";

// The timeout only ends a hang. Building an image takes about a second.
export default defineConfig({ test: { include: ["test/**/*.test.js"], testTimeout: 180_000, hookTimeout: 180_000 } });
