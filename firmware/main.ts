import { title } from "shelfink:target";
import type { Bench, Label, Status } from "./api.js";
import { loadBench } from "./label/bench-loader.js";
import { lastStatus } from "./label/queue.js";
import { ship, show } from "./label/show.js";

// The rest of the image reaches these through `openPanelSide`, so that they take no RAM while a tag is laid out.
export { startRefresh } from "./label/refresh.js";
export { parkBus } from "./panel/bus.js";

const label = {
  show,
  ship,
  status: (): Status => lastStatus,
  help(): void {
    print(
      title +
        '\nlabel.show({name: "Whole milk 1 L", price: "1.99"})  draws a tag; docs/tags.md lists the other fields' +
        "\nlabel.show(tag, {force, full, clear}, (error, status) => {})  both are optional" +
        "\nlabel.status()  what the last update found" +
        "\nlabel.ship()  leaves the glass white" +
        '\nWith shelfink.bench in Storage: label.selfTest(), temperature(), inspect(), set({rotation: 90}), raw("2f ?1")' +
        ", readRam(0x24, row), pattern(16)",
    );
  },
} as Label;

function callBench(name: keyof Bench, first: never, second: never, third: never): unknown {
  return loadBench()[name](first, second, third);
}

for (const name of ["selfTest", "temperature", "inspect", "set", "raw", "readRam", "pattern"] as (keyof Bench)[]) {
  label[name] = callBench.bind(undefined, name) as never;
}

global.label = label;
openPanelSide().parkBus();
