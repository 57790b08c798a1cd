import type { Image } from "../../build/image.js";
import { LEAST_FREE_STACK_BYTES } from "../nrf52/limits.js";
import type { StackGauge } from "./gauge.js";
import { sourceOf } from "./places.js";

/** Says whose code left too little stack, through which lines, and what to do about it. */
export function describeShortfall({ leastFreeBytes, deepestPlaces }: StackGauge, image: Image): string {
  const sources = [...new Set(deepestPlaces)].flatMap((place) => sourceOf(place, image) ?? []);
  const layout = sources.find((source) => source.layout)?.layout;
  const lines = [...new Set(sources.map(({ text }) => text))];
  const missing = LEAST_FREE_STACK_BYTES - leastFreeBytes;
  return (
    `${layout ? `the layout ${layout.path} goes` : "calls go"} too deep for an nRF52832's stack, by about ${missing} bytes ` +
    `(the radio needs ${LEAST_FREE_STACK_BYTES} to stay free): ${lines.join(" > ")}. ` +
    `Call ${layout ? "the sheet" : "it"} through fewer functions, loop with for and not with forEach or map, ` +
    "and give each call a statement of its own"
  );
}
