/** The build puts a digest of the image here. */
export const BUILD = "@@BUILD@@";
/** The Storage file with the self-test and the other diagnostic calls. */
export const DIAGNOSTICS_FILE = "shelfink.bench";
