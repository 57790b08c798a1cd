// The phase that takes frames and makes reports.
export { takeFrame } from "./frames.js";
export { answer } from "./report.js";
