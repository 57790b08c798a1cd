/** The build puts a digest of the image here. */
export const BUILD = "@@BUILD@@";
/** The Storage file with the self-test and the other diagnostic calls. */
export const DIAGNOSTICS_FILE = "shelfink.bench";
/** What an ESP32's Espruino sets its Wi-Fi up from, at each start and at `Wifi.restore`. */
export const WIFI_FILE = ".wificfg";
/** Neither a station nor an access point. */
export const WIFI_OFF = '{"mode":0}';
