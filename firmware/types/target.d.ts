/** Written by the build for one board and one panel. Being constants, these values are folded into the image. */
declare module "shelfink:target" {
  export const panel: import("../panel/panel.js").Panel;
  export const wiring: import("../panel/panel.js").Wiring;
  export const fontFiles: import("../layout/display-list.js").ByRole<string>;
  /** Names the board and the panel, for `label.help()`. */
  export const title: string;
}

/** The driver for the panel's controller, which the build chooses. */
declare module "shelfink:driver" {
  export const driver: import("../panel/panel.js").Driver;
}
