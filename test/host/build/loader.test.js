import { runInNewContext } from "node:vm";
import { expect, it } from "vitest";
import { loaderScript } from "../../../host/build/loader.js";
import { imageFor } from "../../helpers/wire.js";

it.each([
  ["2v26.14", "it needs Espruino 2v27 or newer"],
  ["2v27", "the label is running: type reset() first"],
])("load.js on an ESP32 with %s says: %s", async (VERSION, problem) => {
  const [checks] = loaderScript(await imageFor("waveshare-esp32")).split("})();");
  const ESP32 = { getState: () => ({}) };
  const board = { process: { env: { VERSION } }, require: () => ({}), ESP32, global: { ESP32, label: {} } };
  runInNewContext(`${checks}})();`, board);
  expect(board.shelfinkProblem).toBe(problem);
});
