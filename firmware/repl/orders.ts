// Turns a call of `show` or `ship` into a job.
import type { Done, PreparedTag, ShowOptions } from "../api.js";
import type { Job } from "../job.js";
import { readContent, sizeOfVariant } from "./read-content.js";
import { sizeOf } from "./read-tag.js";

/** The job holds nothing of the caller's objects but their attachments. */
export function readJob(isWhite: boolean, tag: PreparedTag, given?: ShowOptions | Done, done?: Done): Job {
  const options = typeof given == "function" ? {} : (given ?? {});
  const isKnown = (name: string): boolean =>
    // Text such as "false" would count as true, and must not force a refresh.
    ["force", "full", "clear"].includes(name)
      ? typeof options[name as keyof ShowOptions] == "boolean"
      : !isWhite && ["schedule", "page", "standIn"].includes(name);
  if (typeof options != "object" || !Object.keys(options).every(isKnown)) {
    throw new Error("the options are force, full and clear, each true or false; and schedule, page and standIn");
  }
  const content = isWhite ? [] : readContent(E, tag, options);
  // The caller holds the tag as it was typed meanwhile.
  let byteCount = sizeOf(tag);
  for (const variant of content) byteCount += sizeOfVariant(variant);
  return {
    findings: { notes: [] },
    done: typeof given == "function" ? given : done,
    success: isWhite ? "Ready to ship" : "Tag shown",
    order: {
      content,
      options: { force: options.force, full: options.full || isWhite, clear: options.clear },
      receipt: { isTyped: 1 },
      byteCount,
    },
  };
}
