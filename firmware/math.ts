// As variables these are minified, and found sooner: Espruino looks `Math` and its member up by name at each call.
export const ceil = Math.ceil;
export const floor = Math.floor;
export const max = Math.max;
export const min = Math.min;
