import type { Panel } from "../panel/panel.js";
import type { Page } from "./display-list.js";

/** A panel as the shopper sees it. */
export function pageOf(panel: Panel): Page {
  const sideways = panel.quarterTurns & 1;
  return {
    width: sideways ? panel.gates : panel.sources,
    height: sideways ? panel.sources : panel.gates,
    hasRed: panel.hasRed,
  };
}
