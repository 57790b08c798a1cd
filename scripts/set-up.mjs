// Makes a checkout ready to run.
await import("./install-missing.mjs");
await import("./compile.mjs");
