// The phase around the planner: it reads the state, the clock and the battery, and stores what is decided.
export { beginJob } from "./begin.js";
export { endJob } from "./end.js";
export { restoreState } from "./restore.js";
