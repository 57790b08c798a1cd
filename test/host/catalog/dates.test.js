import { describe, expect, test } from "vitest";
import { readCatalog, utcOffsetMinutes } from "../../../host/index.js";
import { scratchFile } from "../../helpers/scratch.js";

const seconds = (iso) => Date.parse(iso) / 1000;

/** Reads one product for each pair of dates. */
function read(periods, options) {
  const rows = periods.map(([starts, ends], index) => `${index};Tea;1;2;${starts};${ends}`);
  const file = scratchFile("p.csv", ["sku;name;price;was_price;starts;ends", ...rows].join("\n"));
  return readCatalog(file, { currency: "EUR", timeZone: "Europe/Berlin", now: seconds("2027-01-01"), ...options });
}

describe("a date alone is the whole local day", () => {
  test.each([
    ["Europe/Berlin", "2027-01-15", "2027-01-14T23:00Z", 24],
    ["Europe/Berlin", "2027-03-28", "2027-03-27T23:00Z", 23],
    ["Europe/Berlin", "2027-10-31", "2027-10-30T22:00Z", 25],
    ["Australia/Lord_Howe", "2027-10-03", "2027-10-02T13:30Z", 23.5],
    ["Pacific/Kiritimati", "2028-02-29", "2028-02-28T10:00Z", 24],
    // Midnight is skipped, and then repeated.
    ["America/Havana", "2027-03-13", "2027-03-13T05:00Z", 24],
    ["America/Havana", "2027-03-14", "2027-03-14T05:00Z", 23],
    ["America/Havana", "2027-11-06", "2027-11-06T04:00Z", 24],
    ["America/Havana", "2027-11-07", "2027-11-07T04:00Z", 25],
    // The hour before midnight is repeated.
    ["America/Santiago", "2027-04-03", "2027-04-03T03:00Z", 25],
  ])("in %s, %s starts at %s and lasts %d hours", (timeZone, date, start, hours) => {
    const starts = seconds(start);
    expect(read([[date, date]], { timeZone }).products).toMatchObject([{ starts, ends: starts + 3600 * hours }]);
  });
});

describe("a spelling", () => {
  test.each([
    ...["2027/4/3", "20270403", "2027. 04. 03.", "2027年4月3日", "２０２７－０４－０３"].map((text) => [text]),
    ...["3 April 2027", "3-Apr-2027", "April 3rd, 2027", "2027-04-02 24:00", "2027-04-03 12:00 AM"].map((text) => [
      text,
    ]),
    ["03/04/2027", "en-GB"],
    ["4/3/27", "en-US"],
    ["3.4.2027", "de"],
    ["3 апреля 2027", "ru"],
    ["2027-04-02T22:00:00.000Z"],
    ["2027-04-02 18:30-0330"],
  ])("%j (%s) is read", (text, locale) => {
    expect(read([[text, ""]], { locale }).products).toMatchObject([{ starts: seconds("2027-04-02T22:00Z") }]);
  });

  test.each([
    ["28/04/2027 18:05", "2027-04-28T16:05Z"],
    ["4/28/2027 6:05:30 pm", "2027-04-28T16:05:30Z"],
    ["04.04.2027 12:00 PM", "2027-04-04T10:00Z"],
    ["2027-10-31 02:30+01:00", "2027-10-31T01:30Z"],
  ])("%j ends at %s", (text, iso) => expect(read([["", text]]).products).toMatchObject([{ ends: seconds(iso) }]));

  test.each([
    ["03/04/2027", /day or the month first.*--locale/],
    ["03/04/2027", /en does not settle it/, "en"],
    ["03/04/2027", /ja does not settle it/, "ja"],
    ["03.04.2027", /not how en-US writes/, "en-US"],
    ["27/03/28", /which number is the year/],
    ["2027-02-29", /not in the calendar/],
    ["2027-00-10", /not in the calendar/],
    ["13/13/2027", /not in the calendar/],
    ["2027-04-03 24:30", /no such time/],
    ["2027-04-03 10:00+25:00", /no such offset/],
    ["2027-04-03 10:00 CET", /is not a date such as/],
    ["2027-03-28 02:30", /skipped in Europe\/Berlin/],
    ["2027-10-31 02:30", /comes twice.*\+02:00 for the first or \+01:00/],
    ["1970-01-01", /year from 2024/],
    ["9999-12-31", /leave the cell empty/],
    ["46480", /spreadsheet/],
    ["soon", /is not a date such as/],
    ["2027-01-31", /is not after the start, "2027-02-01"/],
  ])("%j is a problem: %s", (text, message, locale) => {
    const { products, problems } = read([["2027-02-01", text]], { locale });
    expect(products).toEqual([]);
    expect(problems).toEqual([{ row: 2, column: "ends", message: expect.stringMatching(message) }]);
    expect(problems[0].message).toContain(`"${text}"`);
  });

  test("is not settled by a locale that the file contradicts", () => {
    const { problems } = read([["03/04/2027", "25/04/2027"]], { locale: "en-US" });
    expect(problems).toMatchObject([{ column: "starts", message: expect.stringContaining('"25/04/2027" is not in') }]);
  });

  test("of an end at midnight gets a warning", () => {
    expect(read([["", "2027-04-03 00:00:00"]]).warnings).toMatchObject([
      { column: "ends", message: expect.stringContaining("leave the time out") },
    ]);
  });
});

describe("a zone", () => {
  test.each([
    ["Europe/Berlin", "2027-03-28T00:59:59Z", 60],
    ["Europe/Berlin", "2027-03-28T01:00:00Z", 120],
    ["America/St_Johns", "2027-01-01T00:00:00Z", -210],
  ])("%s at %s is %d minutes ahead", (zone, iso, minutes) =>
    expect(utcOffsetMinutes(zone, seconds(iso))).toBe(minutes),
  );

  test.each(["Europe/Bern", "+01:00", "IST", ""])("%j is refused", (timeZone) => {
    expect(() => read([["2027-04-03", ""]], { timeZone })).toThrow(/is not a time zone/);
  });
});
