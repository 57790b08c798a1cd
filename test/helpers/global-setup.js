import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives the test files of one run a folder in which to share the images that they build. */
export default function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), "shelfink-images-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  project.provide("imageFolder", folder);
  project.onTestsRerun(remove);
  return remove;
}
