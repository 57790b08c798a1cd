// Where each part of an attachment is. docs/formats.md has the format.

export const ATTACHMENT_FORMAT_VERSION = 1;

// Of a text. Its direction is 1 for right to left.
export const ATTACHED_DIRECTION = 1;
export const ATTACHED_TEXT = 2;
export const ATTACHED_METRICS = 3;
export const ATTACHED_GLYPHS = 4;

// Of a barcode.
export const BARCODE_TEXT = 1;
export const BARCODE_RUNS = 2;

// Of a QR code.
export const QR_MODULES = 1;
export const QR_BITS = 2;
