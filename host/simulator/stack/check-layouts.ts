import type { PreparedTag, Tag } from "../../../firmware/api.js";
import type { Image } from "../../build/image.js";
import { ShelfinkError } from "../../errors.js";
import { showCommand } from "../../repl-text.js";
import { prepareTag } from "../../tags/prepare.js";
import { rotatePanel } from "../../target/panels.js";
import { bootNode } from "../engines/node.js";
import { LEAST_FREE_STACK_BYTES } from "../nrf52/limits.js";
import { SimulatedLabel } from "../simulated-label.js";
import { StackGauge } from "./gauge.js";
import { describeShortfall } from "./shortfall.js";

const LONG_NAME = "Wholemeal bread with sunflower seeds, pumpkin seeds and linseed, sliced, 750 g";

/** Between them they have every field, and take the deepest ways through the sheet's calls. */
const PROBES: Tag[] = [
  { name: LONG_NAME, brand: "Brand", price: "4,99 zł", per: "/kg", unitPrice: "6,65 zł/kg", barcode: "2048172639503" },
  { name: "Tea", price: "€1.99", wasPrice: "€2.49", saving: "-20%", description: LONG_NAME, qr: "https://example.com" },
  { name: "Чай", price: "1.99", deal: "3 for 2" },
  { name: "Tea", price: "1", notice: "Please ask for the price" },
];

function probesFor({ board, panel, layouts }: Image): PreparedTag[] {
  const turned = rotatePanel(panel, board.rotation);
  const tags = layouts.flatMap(({ name }) => PROBES.map((probe) => ({ ...probe, layout: name })));
  return tags.flatMap((tag) => {
    try {
      return prepareTag(tag, turned, { layouts }).tag;
    } catch (error) {
      // A layout need not take every tag, and the host sends none that it refuses.
      if (error instanceof ShelfinkError) return [];
      throw error;
    }
  });
}

/** Types some tags in each of the user's layouts at a simulated label, and fails if one leaves too little stack. */
export async function requireShallowLayouts(image: Image): Promise<void> {
  if (image.board.chip !== "nrf52832") return;
  const gauge = new StackGauge();
  const label = await SimulatedLabel.boot({ ...image, bench: undefined }, (boot) => bootNode(boot, gauge));
  try {
    for (const tag of probesFor(image)) {
      await label.type(showCommand(tag));
      await label.settle();
    }
  } finally {
    await label.close();
  }
  if (gauge.leastFreeBytes < LEAST_FREE_STACK_BYTES) throw new ShelfinkError(describeShortfall(gauge, image));
}
