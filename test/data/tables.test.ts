import { expect, test } from "vitest";
import { headerOf } from "../../generator/formats/header.js";
import { timeSeriesOf } from "../../generator/formats/series-table.js";
import { readTable } from "../../generator/formats/table.js";

const read = (content, options = {}, column = "cases") =>
  timeSeriesOf(readTable("d.csv", content), [column], options, { start: 0 });

function problemOf(...args) {
  try {
    return read(...args);
  } catch ({ diagnostics: [first] }) {
    return first;
  }
}

const dated = (...dates) =>
  `date;cases\n${dates.map((date, at) => `${date};${["1234,5", ".", "7"][at]}`).join("\n")}`;

test.each([
  ["plain", "day,cases\n0,1234.5\n1,\n13,7\n"],
  ["a mark, CRLF and quotes", '\uFEFF"day","cases"\r\n0,"1,234.5"\r\n1,NA\r\n13,7\r\n'],
  ["UTF-16 and tabs", Buffer.from("\uFEFFDay\tCases\n0\t1234.5\n1\t-\n13\t7", "utf16le")],
  ["Windows-1252", Buffer.from("Tag;Fälle;cases\r0;1;1.234,5\r1;1;.\r13;1;7", "latin1")],
  ["sep=", "sep=|\nday|cases\n0|1 234,5\n1|\n13|7"],
  [
    "a title, units, a gap and a legend",
    "Cases, by day\n\nday,cases\n(days),(people)\n0,1.2345e3\n,\n1,n/a\n13,7\nTotal,1241.5\nSource: a ministry",
  ],
  ["comments", '# said "who\n## more\nday,cases\n0,1234.5\n# lost\n1,\n13,7'],
  ["a header in a comment", "# day cases\n0   1234.5\n1 nan\n13 7"],
  ["row numbers, and the latest first", '"","day","cases"\n"1",13,7\n"2",1,NA\n"3",0,1234.5'],
  ["the time last", "cases,day\n1234.5,0\n,1\n7,13"],
  ["ISO dates", dated("2020-03-01T00:00:00Z", "2020-03-02 00:00", "2020/3/14")],
  ["dotted dates", dated("01.03.2020", "2.3.2020", "14.03.20")],
  ["day first", dated("01/03/2020", "02/03/2020", "14/03/2020")],
  ["month first", dated("3/1/20", "3/2/20", "3/14/20")],
  ["named months", dated("1 Mar 2020", "Monday, March 2nd, 2020", "14-Mar-20")],
  ["other languages", dated("1 Maret 2020", "2. März 2020", "14 de marzo de 2020")],
  ["compact dates", dated("20200301", "20200302", "20200314")],
])("the same data: %s", (_, content) => {
  expect(read(content)).toMatchObject({ times: [0, 1, 13], columns: [[1234.5, NaN, 7]] });
});

test("what is ambiguous shows both readings, and an option settles it", () => {
  const dates = "date,cases\n01/02/2020,1\n01/03/2020,2";
  expect(problemOf(dates).message).toContain("2020-02-01 or 2020-01-02");
  expect(read(dates, { dateFormat: "DD/MM/YYYY" }).times).toEqual([0, 29]);
  expect(read(dates, { dateFormat: "mdy", origin: "2019-12-31" }).times).toEqual([2, 3]);
  const numbers = "day;cases\n0;1.234\n1;12";
  expect(problemOf(numbers).message).toContain("1.234 or 1234");
  expect(read(numbers, { decimal: "comma" }).columns).toEqual([[1234, 12]]);
});

test.each([
  ["day,cases\n0,1\n1,2,5\n", "more cells"],
  ["day,cases\n0,1\n1,<5\n", "not a number"],
  ["day,cases\n0,1\nl,2\n2,3", "not a time"],
  ["day,cases\n2020-02-28,1\n2020-02-30,2", "not a time"],
  ["day;cases\n0;1,5\n1;2.5", "mixes"],
  ['day,cases\n0,1\n1,"2\n2,3', "quotation"],
  ["day,cases,cases\n0,1,2", "two columns"],
  ["", "empty"],
  ["PK\x03\x04", "workbook"],
])("%j is refused", (content, words) => {
  expect(problemOf(content).message).toContain(words);
});

test("a missing column lists those there are", () => {
  expect(problemOf("day,cases,deaths\n0,1,2", {}, "case").help).toContain("day, cases, deaths");
});

test("a first row with a missing cell is not taken for the header", () => {
  const table = readTable("d.csv", "t,S,I\n0,990,\n10,900,50\n");
  expect(headerOf(table).cells).toEqual(["t", "S", "I"]);
});
