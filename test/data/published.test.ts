import { describe, expect, test } from "vitest";
import { observationsOf } from "../../generator/fit/observations.js";
import { readTable } from "../../generator/formats/table.js";
import { sheetAsCsv } from "../../generator/formats/workbook.js";
import { compile } from "../../generator/index.js";
import { loadModel } from "../../generator/model/load.js";
import { sourceOf } from "../../generator/syntax/source-of.js";
import { workbook } from "../support/workbook.js";

const SPEC = "param k = 1\nstate C = 0\nC' = k\ntime 0 to 400\n";
const { model } = loadModel(sourceOf("m.epi", SPEC));
const csv = (text) => (typeof text === "string" ? text.replaceAll(" / ", "\n") : text);

/** Each point as [time, value], or for a change as [from, to, value]. */
function read(content, observe, options = {}) {
  const table = readTable("d.csv", csv(content), options);
  const data = observationsOf(model, table, { observe: [observe].flat(), ...options });
  return {
    points: data.points.map(({ at, before, value }) =>
      [data.times[before], data.times[at], value].filter((part) => part !== undefined),
    ),
    weights: data.points.map(({ weight }) => weight),
    reading: data.reading,
    warnings: data.warnings.map(({ message, help }) => `${message} ${help}`).join("\n"),
  };
}
const flat = (...args) => read(...args).points.join(" ");

const LONG =
  "date,state,code,cases,deaths / 2020-03-01,North,07,1,0 / 2020-03-01,South,12,10,1 / " +
  "2020-03-02,North,07,3,0 / 2020-03-02,South,12,30,2 / 2020-03-03,North,07,7,1 / " +
  "2020-03-03,South,12,70,4 / 2020-03-05,North,07,15,1 / 2020-03-05,South,12,150,8";

describe("a long table", () => {
  test.each([
    ["cases=C", { where: ["state=north"] }, "0,1 1,3 2,7 4,15"],
    ["cases=C", { where: ["code=7"], from: "2020-03-02", until: "3 Mar 2020" }, "0,3 1,7"],
    ["cases=C", { where: ["state!=North"], until: "2020-03-01" }, "0,10"],
    ["cases=C", { where: ["state=North", "state=South"], sum: true }, "0,11 1,33 2,77 4,165"],
    ["deaths/cases=C", { sum: true, until: "2020-03-01" }, `0,${1 / 11}`],
    ["Cases - 2*deaths=C", { where: ["state=South"] }, "0,8 1,26 2,62 4,134"],
    ["diff(cases)=change(C)", { where: ["state=North"] }, "0,1,2 1,2,4 2,4,8"],
    ["diff(cases)=k", { sum: true, from: "2020-03-02", until: "2020-03-03" }, "0,22 1,44"],
    ["diff(cases)=change(C)", { until: "2020-03-03" }, "0,1,2 0,1,20 1,2,4 1,2,40"],
    ["max(0, diff(cases) - 3)=change(C)", { where: ["code=7"] }, "0,1,0 1,2,1 2,4,5"],
    [
      "cases=C",
      { where: ["code=7"], timeUnit: "week", origin: "2020-02-23", until: "2020-03-01" },
      "1,1",
    ],
  ])("%s with %j", (observe, options, points) => {
    expect(flat(LONG, observe, options)).toBe(points);
  });

  test("rows that share a time are told apart by name", () => {
    expect(read(LONG, "cases=C").warnings).toContain("differ in `state` (North, South)");
    expect(read(LONG, "cases=C", { sum: true }).warnings).toBe("");
  });

  test("a sum is doubted if it holds a total, or its terms change", () => {
    const total = "t,who,n / 1,a,1 / 1,b,2 / 1,all,3 / 2,a,4 / 2,b,1 / 2,all,5";
    expect(read(total, "n=C", { sum: true }).warnings).toContain("counts twice");
    expect(read("t,n / 1,1 / 1,2 / 2,5 / 2,NA", "n=C", { sum: true }).warnings).toContain(
      "2 at 1, but 1 at 2",
    );
  });

  test("an increase reaches over a missing total", () => {
    expect(flat("t,n / 0,1 / 1, / 2,6 / 3,7", "diff(n)=change(C)")).toBe("0,2,5 2,3,1");
  });

  test("names in a formula may hold spaces and operators", () => {
    expect(flat("t,New cases,per-100k,New / 1,6,2,9", 'new_cases/per-100k + "New"=C')).toBe("1,12");
  });

  test("weights are formulas of columns, and 0 leaves a row out", () => {
    const data = read("t,n,sd / 1,5,2 / 2,6,4 / 3,7,1", "n=C", {
      weight: ["n=if(sd > 1, 1/sd^2, 0)"],
    });
    expect(data.weights).toEqual([0.25, 0.0625]);
  });

  test.each([
    ["cases=C", { where: ["state=Nort"] }, "Did you mean `North`?"],
    ["cases=C", { where: ["state=North", "code=12"] }, "together"],
    ["cases=C", { from: "2021-01-01" }, "run from 2020-03-01 to 2020-03-05"],
    ["cases=C", { from: "02/03/2020" }, "2020-03-02 or 2020-02-03"],
    ["diff(case)=C", {}, "no column `case`"],
    ["cases +=C", {}, "no formula"],
  ])("%s with %j is refused", (observe, options, words) => {
    expect(() => read(LONG, observe, options)).toThrow(words);
  });
});

describe("dates across the columns", () => {
  const WIDE =
    "Province,Country,Lat,3/12/20,3/13/20,3/14/20 / ,Ruritania,4.5,1,2,4 / " +
    'East,"Elbonia, South",1.5,10,20,40 / West,"Elbonia, South",2.5,100,200,400';

  test.each([
    ["value=C", { where: ["Country=Ruritania"] }, "0,1 1,2 2,4"],
    ["Ruritania + West=C", { from: "3/13/20" }, "0,202 1,404"],
    ["diff(Elbonia, South)=change(C)", { sum: true }, "0,1,110 1,2,220"],
    ["value=C", { where: ["Province="], until: "2020-03-12" }, "0,1"],
  ])("%s with %j", (observe, options, points) => {
    expect(flat(WIDE, observe, options)).toBe(points);
  });

  test("several kept rows are told apart", () => {
    expect(read(WIDE, "Elbonia, South=C").warnings).toContain("`Province` (East, West)");
  });
});

test("Eurostat's labels are columns, and its flags are dropped", () => {
  const text =
    "freq,geo\\TIME_PERIOD\t2020-W10 \t2020-W11 \t2020-W12 \nW,AT\t5 \t: z\t7 p\nW,BE\t1 \t2 \t3 ";
  expect(flat(text, "value=change(C)", { where: "geo=AT" })).toBe("0,7,5 14,21,7");
});

test("a heading in two rows is joined", () => {
  const text = "Day,North,,South, / ,Cases,Deaths,Cases,Deaths / 1,2,3,4,5";
  expect(flat(text, "South Cases=C")).toBe("1,4");
});

test("counts between empty rows can be made to cover them", () => {
  const text = "t,n / 1, / 2,5 / 3, / 4,6";
  expect(flat(text, "n=change(C)", { where: ["n!="] })).toBe("0,2,5 2,4,6");
});

describe("weeks and months", () => {
  // 1 March 2021 is the Monday of ISO week 9, and the 59th day after 1 January.
  test.each([
    ["week,n / 2021-W09,5 / 2021-W11,6", {}, "59,66,5 73,80,6"],
    ["year_week,n / 2021-09,5", {}, "59,66,5"],
    ["yearweek,n / 202109,5", {}, "59,66,5"],
    ["period,n / 2021-09,5 / 2021-13,6", {}, "59,66,5 87,94,6"],
    ["period,n / 2021-09,5", { dateFormat: "mmwr" }, "58,65,5"],
    ["place,YEAR,WEEK,n / a,2020,53,4 / a,2021,9,5", {}, "59,66,5"],
    ["week_start,n / 2021-02-28,5 / 2021-03-07,6", {}, "58,65,5 65,72,6"],
    ["week_ending,n / 2021-03-01,5 / 2021-03-08,6", {}, "59,66,6"],
    [
      "start_date,end_date,n / 2021-03-01,2021-03-07,5 / 2021-03-08,2021-03-14,6",
      {},
      "59,66,5 66,73,6",
    ],
    ["Year,n / 2021,5 / 2022,6", { timeUnit: "year" }, "0,1,5 1,2,6"],
    ["Year,n / 2021,5 / 2022,6", { origin: 2021 }, "0,1,5 1,2,6"],
    ["month,n / 2021-02,5 / 2021-03,6", {}, "31,59,5 59,90,6"],
    ["when,n / Feb 2021,5 / März 2021,6", { timeUnit: "month" }, "1,2,5 2,3,6"],
    ["year,month,n / 2021,February,5", {}, "31,59,5"],
    ["when,n / 2021-Q2,5", { timeUnit: "year" }, "0.25,0.5,5"],
  ])("a count covers the period that it names: %s", (content, options, points) => {
    expect(flat(content, "n=change(C)", { origin: "2021-01-01", ...options })).toBe(points);
  });

  test("a weekly total's increase covers its own week", () => {
    const totals = "week,n / 2020-W52,1 / 2020-W53,3 / 2021-W01,7";
    expect(flat(totals, "diff(n)=change(C)", { from: "2020-W53" })).toBe("0,7,2 7,14,4");
  });

  test("a label that nothing settles shows both readings", () => {
    expect(() => read("period,n / 2021-05,1 / 2021-06,2", "n=C")).toThrow("week 5 or month 5");
  });

  test("weeks that start again are counted on, with a warning", () => {
    const data = read("week,n / 51,1 / 52,2 / 1,3 / 2,4", "n=C", { from: "52", until: "1" });
    expect(data.points.join(" ")).toBe("0,2 1,3");
    expect(data.warnings).toContain("new year");
  });
});

test.each([
  ["No,Date,n / 1,2021-03-01,5 / 2,2021-03-08,6", "0,5 7,6"],
  ["day,date,n / 1,2021-03-01,5 / 2,2021-03-08,6", "1,5 2,6"],
  ["LAST UPDATE,TIME_PERIOD,n / 2024-01-05,2020-W10,5 / 2024-01-05,2020-W11,6", "0,5 7,6"],
  ["Season,Week,n / 2020-21,40,5 / 2020-21,41,6", "40,5 41,6"],
  ["id,day,n / 1,0,5 / 2,7,6", "0,5 7,6"],
  ["day,month,year,n / 31,1,2021,5 / 1,2,2021,6", "0,5 1,6"],
  ['"t" , "n" ,note / 1,5,"see\n#3" / 2,6,5" rain', "1,5 2,6"],
])("the times of %j", (content, points) => {
  expect(flat(content, "n=C")).toBe(points);
});

test.each([
  ["id,onset,report,n / 1,2021-03-01,2021-03-04,5", "`onset` or `report`"],
  ['t;n;s / 1;2;"a / 2;3;b / 3;4;"c / 4;5;d', "not closed"],
  ['t,n,s / 1,2,"a / 2,3,b / 3,4,c" / 4,5,d', "stray quotation marks"],
])("%j has no one reading", (content, words) => {
  expect(() => read(content, "n=C")).toThrow(words);
});

test.each([
  ["t,n / 1,5 / 2,4 / 5,6 / 6,5", "n=change(C)", "2 and 5 are 3 apart"],
  ["t,n / 1,5 / 2,4 / 500,6", "n=C", "--until 2"],
  ["t,n / 1,5 / 2, / 3,4 / 4, / 5,6 / 6, / 7,5", "n=change(C)", '--where "n!="'],
  ["t,n / 1,5 / 2,0 / 3,4 / 4,0 / 5,6 / 6,0 / 7,5", "n=change(C)", '--where "n!=0"'],
  ["week,n / 2020-03-01,5 / 2020-03-08,4 / 2020-03-15,6", "n=change(C)", "--date-format week"],
  ["YEAR,WEEK,n / 2015,52,5 / 2016,1,4", "n=change(C)", "--date-format mmwr"],
  ["Year,Month,n / 2020,1,5 / ,2,4 / ,3,6", "n=C", "2 rows under the data"],
  ["t,cumulative / 1,5 / 2,7", "cumulative=change(C)", "diff(cumulative)"],
  ["date,n / 2021-01-01,5 / 2021-02-01,4 / 2021-03-01,6", "n=change(C)", "--date-format month"],
])("%j is doubted", (content, observe, words) => {
  expect(read(content, observe).warnings).toContain(words);
});

describe("a workbook", () => {
  // Day 44256 of a spreadsheet is 1 March 2021.
  const cases = [
    ["A title"],
    [],
    ["Area", "Date", "n"],
    ["North", { serial: 44256 }, 1.234],
    [undefined, { serial: 44258 }, 7],
  ];
  const after = '<mergeCells><mergeCell ref="A4:A5"/></mergeCells>';

  test("has dates, numbers with one reading, and merged labels", () => {
    const options = { where: ["Area=North"], origin: "2021-02-28" };
    const book = workbook({ Notes: [["About"]], Cases: cases }, { after });
    expect(flat(book, "n=C", options)).toBe("1,1.234 3,7");
    const onMac = workbook({ Cases: cases }, { after, date1904: true });
    expect(flat(onMac, "n=C", { origin: "2025-03-02" })).toBe("0,1.234 2,7");
  });

  test("has a merged year in each of its rows", () => {
    const rows = [["A title"], [], ["Year", "Month", "n"], [2021, 1, 5], [undefined, 2, 6]];
    expect(flat(workbook({ Cases: rows }, { after }), "n=change(C)")).toBe("0,31,5 31,59,6");
  });

  test("with several sheets of numbers needs a name", () => {
    const book = workbook({
      One: [
        ["t", "n"],
        [1, 2],
      ],
      Two: [
        ["t", "n"],
        [3, 4],
      ],
    });
    expect(() => read(book, "n=C")).toThrow("One, Two");
    expect(() => read(book, "n=C", { sheet: "Twoo" })).toThrow("Did you mean `Two`?");
    expect(flat(book, "n=C", { sheet: "two" })).toBe("3,4");
  });

  test("is refused if it unpacks past the limit, or is damaged", () => {
    const book = workbook({ Cases: cases }, { after: " ".repeat(2e6) });
    expect(() => sheetAsCsv("d.xlsx", book, undefined, 1e6)).toThrow("limit of 1 MB");
    expect(() => read(workbook({ Cases: cases }).slice(0, 600), "n=C")).toThrow("damaged");
  });
});

describe("an input with dates", () => {
  const RATE = csv("date,place,rate / 2021-03-01,a,1 / 2021-03-08,a, / 2021-03-15,a,3");
  const spec = (line) =>
    `${line}\nparam k = 1\ninput u = step from "u.csv"\nstate C = 0\nC' = k*u\ntime 0 to 30\n`;

  test.each([
    ["", 20, 14 + 3 * 6],
    ['origin "2021-03-11"', 20, 4 + 3 * 16],
    ['origin "2021-03-01" in weeks', 3, 2 + 3],
  ])("starts at its first date, or follows %j", (line, time, total) => {
    const { states } = compile(spec(line), { readFile: () => RATE }).model.simulate({ at: [time] });
    expect(states.C[0]).toBeCloseTo(total, 8);
  });
});
