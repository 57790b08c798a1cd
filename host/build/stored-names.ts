/**
 * The short names of properties that are stored in flash, where later builds read them. Every build gives exactly
 * these, so never change or reuse one. Each is `$` and a letter, a form that no other property is given.
 */
export const STORED_NAMES: Record<string, string> = {
  // A record of the journal.
  generation: "$G",
  savedContent: "$C",
  savedGlass: "$L",
  savedSettings: "$S",
  utcOffsetSeconds: "$Z",
  labelId: "$I",
  labelKey: "$K",
  tagCounter: "$A",
  clockCounter: "$E",
  isTyped: "$H",
  network: "$M",
  failedVisits: "$O",
  nextVisitAt: "$Q",
  savedLog: "$X",
  // What the label knows of its glass.
  picture: "$P",
  shownView: "$V",
  priceView: "$W",
  triedAt: "$T",
  pauseSeconds: "$U",
  failureCount: "$F",
  resetCount: "$R",
  batteryLevel: "$B",
  partialsLeft: "$N",
  redSince: "$D",
  // What `label.set` can change of the tuning.
  quarterTurns: "$a",
  mirrored: "$b",
  flipsBlack: "$c",
  flipsRed: "$d",
  offsetBytes: "$e",
  borderByte: "$f",
  mostPartials: "$g",
  mostWindowRows: "$h",
  clearAfterSeconds: "$i",
  sleepLosesRam: "$j",
  pulseMs: "$k",
  selectsEachByte: "$l",
  skipsReads: "$m",
  leastMillivolts: "$n",
  checksBreak: "$o",
  overrides: "$p",
};
