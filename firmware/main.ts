import { title } from "shelfink:target";
import { show } from "./label/show.js";
import { openBus } from "./panel/bus.js";

openBus();

global.label = {
  show,
  help(): void {
    print(
      title +
        '\nlabel.show({name: "Whole milk 1 L", price: "1.99"})  draws a tag; it may also have unitPrice and barcode' +
        "\nlabel.show(tag, error => {})  calls back once the panel is asleep",
    );
  },
};
