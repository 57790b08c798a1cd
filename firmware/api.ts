// What users type at the REPL. The minifier keeps every name declared here.

/** What a label shows. Every field is text, formatted for display, so that no price is ever a float. */
export interface Tag {
  name: string;
  /** Such as "€1.99" or "19,90 kr". */
  price: string;
  /** Such as "€3.98/kg". */
  unitPrice?: string;
  /** The 13 digits of an EAN-13. */
  barcode?: string;
}

/** The firmware's one global. */
export interface Label {
  /** Throws if the tag cannot be shown. Otherwise `done` is called once the panel is asleep again. */
  show(tag: Tag, done?: (error?: Error) => void): void;
  help(): void;
}
