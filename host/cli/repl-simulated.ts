import pLimit from "p-limit";
import { PAGE_BYTES } from "../../firmware/state/page.js";
import { buildImage, type Image } from "../build/image.js";
import { writeGlass } from "../picture/glass-file.js";
import { terminalLines, type Room } from "../picture/terminal.js";
import { Keyboard } from "../repl/keyboard.js";
import { SimulatedConsole } from "../repl/simulated-console.js";
import { loadTarget, type BuildOptions } from "./build.js";
import { untilOutputCloses } from "./closed-output.js";
import { tell } from "./messages.js";

const TICK_MS = 100;
/** After the process was suspended, the label does not catch up. */
const LONGEST_TICK_MS = 10_000;
/** Holds a 2.13" panel at a dot to a pixel. */
const ROOM_IN_A_FILE: Room = { columns: 127, rows: Infinity, hasColours: false };
/** For the label's answer and the next prompt. */
const ROWS_UNDER_GLASS = 3;
const EXAMPLE = 'label.show({name: "Green tea", price: "1.99"})';

function room(): Room {
  const { isTTY, columns, rows } = process.stdout;
  if (!isTTY || !columns) return ROOM_IN_A_FILE;
  return { columns, rows: rows - ROWS_UNDER_GLASS, hasColours: process.stdout.hasColors(256) };
}

/** A real nRF52 holds all the bench calls or a second page of state. The model need not choose. */
function withRoomForBench(image: Image): Image {
  const more = PAGE_BYTES * Math.ceil((image.bench?.storageBytes ?? 0) / PAGE_BYTES);
  return { ...image, board: { ...image.board, storageBytes: image.board.storageBytes + more } };
}

/** A label's console with no board, no interpreter and no port. */
export async function simulatedRepl(options: BuildOptions): Promise<void> {
  const { board, panel, layouts } = await loadTarget(options);
  const image = withRoomForBench(await buildImage(board, panel, [], layouts));
  const keyboard = new Keyboard();
  const say = (message: string): void => keyboard.abovePrompt(() => tell(message));
  let ticker: NodeJS.Timeout | undefined;
  try {
    const label = await SimulatedConsole.start(image, {
      print: (text) => keyboard.print(text),
      onProblem: say,
      onGlass(glass): void {
        writeGlass(options.out, glass);
        keyboard.show(terminalLines(glass, room()).join("\n"));
      },
    });
    const path = writeGlass(options.out, label.glass);
    say(`${board.id} with ${panel.id}, modelled on Node: not the real interpreter`);
    say(`each refresh is drawn here, and at full size in ${path}`);
    if (keyboard.isInteractive) {
      say("label.help() lists the calls, and Ctrl-D leaves. To begin, type");
      say(EXAMPLE);
    }

    const inTurn = pLimit(1);
    let tickedAt = performance.now();
    const tick = (): Promise<void> => {
      const since = tickedAt;
      tickedAt = performance.now();
      return label.passTime(Math.min(LONGEST_TICK_MS, tickedAt - since));
    };
    const ticking = new Promise<never>((_, reject) => {
      ticker = setInterval(() => inTurn.activeCount === 0 && inTurn(tick).catch(reject), TICK_MS);
    });
    const typing = async (): Promise<void> => {
      for await (const typed of keyboard.statements()) await inTurn(() => label.enter(typed));
    };
    await Promise.race([typing(), ticking, untilOutputCloses()]);
    await inTurn(() => label.close());
  } finally {
    clearInterval(ticker);
    keyboard.close();
  }
}
