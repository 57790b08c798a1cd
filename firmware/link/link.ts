// The phase that takes frames and makes reports.
export { serve } from "./bluetooth.js";
export { takeFrame } from "./frames.js";
export { answer } from "./report.js";
