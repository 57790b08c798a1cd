// As variables these are minified.
export const assign = Object.assign;
export const keysOf = Object.keys;
