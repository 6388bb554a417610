import { expect, test } from "vitest";
import { compile } from "../../generator/index.js";
import { workspace } from "../support/command.js";

/** The array's numbers, the last index changing fastest, and the diagnostics. */
function read(indices, head, table, after = "") {
  const declared = indices.map((index) => `index ${index}\n`).join("");
  const spec = `${declared}state ${head} = from "t.csv" ${after}\n${head.split("[")[0]}' = 0`;
  const { model, diagnostics } = compile(spec, { readFile: () => table.replaceAll("/", "\n") });
  const numbers = model && Object.values(model.simulate({ at: [0], to: 1 }).states).map(([x]) => x);
  const { message: text, help } = diagnostics[0] ?? {};
  return { numbers, codes: diagnostics.map(({ code }) => code), text, help };
}

const AGE = ["age = child, adult"];
const BANDS = ["age = 0-4, 5-64, 65+"];
const TWO = [...AGE, "place = home, work, shop"];
const clean = (numbers) => ({ numbers, codes: [] });
const doubted = (numbers) => ({ numbers, codes: ["doubtful-table"] });

test.each([
  "a,b,n/child,child,1/adult,child,3/child,adult,2/adult,adult,4",
  "adult,child,3/child,adult,2/adult,adult,4/child,child,1",
  "n,note,from,to/3,x,adult,child/2,,child,adult/4,y,adult,adult/1,,child,child/9,,baby,child",
  '"","Var1","Var2","Freq"/1,child,child,1/2,adult,child,3/3,child,adult,2/4,adult,adult,4',
  "adult,child,group/4,3,adult/2,1,child",
  "Contacts/,Adult,total,Child/ADULT,4,7,3/child,2,3,1/total,6,10,4",
  "group,child,adult,group/child,1,2,child/adult,3,4,adult",
  "adult child/adult 4 3/child 2 1",
  "# child,adult/1,2/3,4",
  "X1,X2/1,2/3,4",
  ",0,18/0,1,2/18,3,4",
  "child,1,2/adult,3,4",
  "1/2/3/4",
])("a square: %s", (table) => {
  expect(read(AGE, "C[age, age]", table)).toMatchObject(clean([1, 2, 3, 4]));
});

test.each([
  ",home,work,shop/child,1,2,3/adult,4,5,6",
  ",adult,child/shop,6,3/home,4,1/work,5,2",
  "child,adult/1,4/2,5/3,6",
  "shop,3,6/home,1,4/work,2,5",
  "home,child,1/home,adult,4/work,child,2/work,adult,5/shop,child,3/shop,adult,6",
])("two indices: %s", (table) => {
  expect(read(TWO, "C[age, place]", table)).toMatchObject(clean([1, 2, 3, 4, 5, 6]));
});

test("three indices, with the first or the middle one across the columns", () => {
  const indices = [...AGE, "sex = f, m", "k = 1..2"];
  for (const table of [
    "k,age,m,f/1,child,3,1/1,adult,7,5/2,child,4,2/2,adult,8,6",
    "sex,k,child,adult/m,2,4,8/m,1,3,7/f,2,2,6/f,1,1,5",
    "child,f,1,2/,m,3,4/adult,f,5,6/,m,7,8",
  ])
    expect(read(indices, "C[age, sex, k]", table)).toMatchObject(clean([1, 2, 3, 4, 5, 6, 7, 8]));
});

test.each([
  ["0..2", "0.0,10/1.0,20/2.0,30"],
  ["0..2", "2,30/0,10/1,20"],
  ["0..2", "30,2/10,0/20,1"],
  ["0..2", "pop,age/30,2/10,0/40,3/20,1"],
  ["0..2", "2,1,0/30,20,10"],
  ["0..2", ",0/0,10/1,20/2,30"],
  ["1..3", "age,pop/0,10/5,20/10,30"],
  ["1..3", "X2,X3,X1/20,30,10"],
  ["1..3", "0-4,10/5-9,20/10+,30"],
  ["1..3", ",age,pop/1,3,30/2,1,10/3,2,20"],
  ["1..3", "10,20,30"],
])("numbered strata %s: %s", (range, table) => {
  expect(read([`age = ${range}`], "N[age]", table)).toMatchObject(clean([10, 20, 30]));
});

test("pairs with numbers, or with labels of their own, are not read by position", () => {
  const numbered = "id,i,j,n/1,1,1,1/2,2,1,3/3,1,2,2/4,2,2,4";
  const foreign = "y,y,1/o,y,3/y,o,2/o,o,4";
  for (const table of [numbered, foreign])
    expect(read(["k = 1..2"], "C[k, k]", table)).toMatchObject(clean([1, 2, 3, 4]));
  expect(read(AGE, "C[age, age]", foreign).codes).toContain("doubtful-table");
});

test("heads that only count do not turn a table round", () => {
  const { numbers } = read(["k = 1..2", ...AGE], "C[k, age]", "X1,X2/1,2/3,4");
  expect(numbers).toEqual([1, 2, 3, 4]);
});

test("values that happen to be the members are not taken for labels", () => {
  expect(read(["k = 1..3"], "w[k]", "age,w/0,3/5,1/10,2")).toMatchObject(clean([3, 1, 2]));
  expect(read(["k = 1..3"], "w[k]", "1,3/2,1/3,2")).toMatchObject(clean([3, 1, 2]));
  expect(read(["k = 0..1"], "C[k, k]", ",0,5/0,1,4/5,4,2")).toMatchObject(clean([1, 4, 4, 2]));
  expect(read(["k = 1..2"], "w[k]", "0,3/5,4").codes).toEqual(["bad-table"]);
});

test.each([
  "65 and over,3/00-04,1/05–64,2",
  '"[65,Inf)",3/"[0,5)",1/"[5,65)",2',
  "Total,6/≥65,3/Under 5 years,1/5 to 64 years,2",
  "age_65plus,age_0_4,age_5_64/3,1,2",
  "age,share,N/65+,0.5,3/0-4,0.2,1/5-64,0.3,2",
  ",65+,0-4,5-64/M,7,8,9/N,3,1,2",
])("bands of ages: %s", (table) => {
  expect(read(BANDS, "N[age]", table)).toMatchObject(clean([1, 2, 3]));
});

test("a column is chosen by its head, which may be a year", () => {
  const table = "Population/age,2019,2020/baby,1,2/adult,70,80/child,50,60";
  expect(read(AGE, "N[age]", table, 'column "2020"')).toMatchObject(clean([60, 80]));
  expect(read(AGE, "N[age]", "2019,2020/5,6/7,8", 'column "2019"')).toMatchObject(clean([5, 7]));
  expect(read(AGE, "N[age]", table, 'column "2021"').text).toContain("no column `2021`");
  expect(read(AGE, "N[age]", table).text).toMatch(/`2019` \(70, …\) or column `2020` \(80/);
});

test("heads that name the variables decide which column is which index", () => {
  const table = "contact,participant,n/child,child,1/adult,child,2/child,adult,3/adult,adult,4";
  const named = read(AGE, "C[participant in age, contact in age]", table);
  expect(named).toMatchObject(clean([1, 2, 3, 4]));
  const unnamed = read(AGE, "C[age, age]", table);
  expect(unnamed).toMatchObject(doubted([1, 3, 2, 4]));
  expect(unnamed.text).toMatch(/C\[contact, participant\].*C\[participant, contact\]/);
});

test.each([
  [AGE, "N[age]", "adults,2/children,1", [1, 2]],
  [AGE, "N[age]", "adlut,2/child,1", [1, 2]],
  [AGE, "N[age]", "kids,1/grown,2", [1, 2]],
  [AGE, "N[age]", "group,pop,deaths/child,100,1/adult,300,2", [1, 2]],
  [BANDS, "N[age]", "65-99,3/0-4,1/5-64,2", [1, 2, 3]],
  [["k = 1..3"], "N[k]", "0-4,1/10-14,2/5-9,3", [1, 2, 3]],
  [AGE, "C[age, age]", "adult,child/4,3/2,1", [1, 2, 3, 4]],
  [AGE, "C[age, age]", "adult,4,3/child,2,1", [1, 2, 3, 4]],
])("a doubtful table gets a warning: %j %s %s", (indices, head, table, numbers) => {
  expect(read(indices, head, table)).toMatchObject(doubted(numbers));
});

test.each([
  [["c = Iran, Peru"], "N[c]", "Iraq,1/Peru,2/Chad,3", /lack `Iran`/],
  [BANDS, "N[age]", "0-9,1/10-64,2/65+,3", /lack `0-4`, `5-64`/],
  [AGE, "N[age]", "g,year,N/child,1990,1/adult,1990,2/child,2000,3", /`year` is `1990` or `2000`/],
  [AGE, "N[age]", "g,N,year/child,NA,1990/adult,2,1990", /`NA` is not a number/],
  [AGE, "N[age]", "child,adult,1/adult,child,2", /`child` by column 1, or for `adult` by column 2/],
  [AGE, "C[age, age]", "child,child,1/adult,child,2/adult,adult,3", /no row for `child`, `adult`/],
  [AGE, "C[age, age]", "child,child,1/adult,child,2/adult,adult,3/adult,child,4", /both for/],
  [AGE, "C[age, age]", ",child,adult/elder,1,2/child,3,4", /lack `adult`/],
  [AGE, "C[age, age]", ",child,adult,child/child,1,2,3/adult,4,5,6", /two columns/],
  [["k = 1..2"], "C[k, k]", ",x,y/y,1,2/x,3,4", /as the rows do, `y`, `x`, or as the columns/],
])("a table without one reading is refused: %j %s %s", (indices, head, table, message) => {
  const { numbers, text } = read(indices, head, table);
  expect(numbers).toBeUndefined();
  expect(text).toMatch(message);
});

const ADULTS = ["age = 0-17, 18+"];
const NAMED = "C[participant in age, contact in age]";

test.each([
  [ADULTS, "participant,contact,n/0,0,1/18,0,3/0,18,2/18,18,4"],
  [ADULTS, '"","Var1","Var2","n"/"1",1,1,1/"2",2,1,3/"3",1,2,2/"4",2,2,4'],
  [ADULTS, "i,j,n/1,1,4/1,0,3/0,1,2/0,0,1"],
  [AGE, "i,j,n/0,0,1/18,0,3/0,18,2/18,18,4"],
  [["age = 1..2"], "i,j,n/0,0,1/1,0,3/0,1,2/1,1,4"],
])("pairs are read by their numbers: %j %s", (indices, table) => {
  for (const after of ["", 'column "n"'])
    expect(read(indices, "C[age, age]", table, after)).toMatchObject(clean([1, 2, 3, 4]));
});

test("numbers label pairs beside words, and to the right of the values", () => {
  const mixed = "g,place,n/1,home,1/2,home,4/1,work,2/2,work,5/1,shop,3/2,shop,6";
  expect(read(TWO, "C[age, place]", mixed)).toMatchObject(clean([1, 2, 3, 4, 5, 6]));
  const right = "n,i,j/5,1,1/7,2,1/6,1,2/5,2,2";
  expect(read(AGE, "C[age, age]", right, 'column "n"')).toMatchObject(clean([5, 6, 7, 5]));
  const alike = "i,j,n/0,0,1/1,0,2/0,1,2/1,1,1";
  expect(read(["k = 1..2"], "C[k, k]", alike)).toMatchObject(clean([1, 2, 2, 1]));
  const otherAges = "i,j,n/0,0,1/5,0,3/0,5,2/5,5,4";
  expect(read(ADULTS, "C[age, age]", otherAges).numbers).toEqual([1, 2, 3, 4]);
  expect(read(ADULTS, "C[age, age]", otherAges).codes).toContain("doubtful-table");
});

test.each([
  "contact,0-17,18+/participant,,/0-17,1,2/18+,3,4",
  "participant,18+,0-17/contact,,/0-17,3,1/18+,4,2",
  "contact,0-17,18+/0-17,1,3/18+,2,4",
  "cnt_age,part_age,contacts/0-17,0-17,1/18+,0-17,2/0-17,18+,3/18+,18+,4",
])("heads tell participants from contacts: %s", (table) => {
  expect(read(ADULTS, NAMED, table)).toMatchObject(clean([1, 2, 3, 4]));
});

test("a line below the corner that names no variable leaves a doubt", () => {
  const table = "contact,0-17,18+/ego,,/0-17,1,2/18+,3,4";
  expect(read(ADULTS, NAMED, table)).toMatchObject(doubted([1, 2, 3, 4]));
});

test("lower ends of bands are labels, and other ages are doubted", () => {
  const pop = (table) => read(BANDS, "N[age]", table, 'column "pop"');
  for (const table of [
    "lower.age.limit,pop/65,3/5,2/0,1",
    '"","from","pop"/"1",65,3/"2",0,1/"3",5,2',
    "pop,from/3,65/1,0/2,5",
    "id,deaths,pop/1,40,1/2,7,2/3,90,3",
  ])
    expect(pop(table)).toMatchObject(clean([1, 2, 3]));
  expect(read(BANDS, "N[age]", "65,0,5/3,1,2")).toMatchObject(clean([1, 2, 3]));
  expect(pop("lower.age.limit,pop/0,1/5,2/15,3")).toMatchObject(doubted([1, 2, 3]));
  expect(read(BANDS, "N[age]", "0,5,15/1,2,3")).toMatchObject(doubted([1, 2, 3]));
  expect(pop("age,pop/0,1/5,2/65,3/80,4").numbers).toBeUndefined();
});

test.each([
  "X65.,X0.4,X5.64",
  "X.65.Inf.,X.0.5.,X.5.65.",
  'contact.age.group.65+,"contact.age.group.[0,5)","contact.age.group.[5,65)"',
  "contact.age.group.65.,contact.age.group..0.5.,contact.age.group..5.65.",
])("heads as R writes them: %s", (heads) => {
  expect(read(BANDS, "N[age]", `${heads}/3,1,2`)).toMatchObject(clean([1, 2, 3]));
});

test("rows that are only numbered follow the order of the columns", () => {
  const table = '"","X18.","X.0.18."/"1",4,3/"2",2,1';
  expect(read(ADULTS, "C[age, age]", table)).toMatchObject(doubted([1, 2, 3, 4]));
});

test("errors say what is to be done with finer bands and repeated rows", () => {
  const finer = "age,pop/0-4,1/5-9,2/10-14,3/15-19,4/20+,5";
  const helpFor = (labels) => read([`age = ${labels}`], "N[age]", finer).help;
  expect(helpFor("0-4, 5-9, 10+")).toContain("`10+` into `10-14`, `15-19`, `20+`. Add those up");
  expect(helpFor("0-9, 10+")).toContain("`0-9` into `0-4`, `5-9`. Add those up");
  const years = "year,g,pop/2019,child,1/2019,adult,2/2020,child,3";
  for (const after of ["", 'column "pop"'])
    expect(read(AGE, "N[age]", years, after).text).toMatch(/`year` is `2019` or `2020`$/);
});

test("a label with a comma is said to need quotes", () => {
  const spec = `index c = Peru, "Korea, South"\nstate x[c] = 1\nx' = -x[Korea, South]`;
  const [{ message, help }] = compile(spec).diagnostics;
  expect(message).toContain("takes 1 subscript, not 2");
  expect(help).toContain('in quotes: `"Korea, South"`');
});

test("check, --verbose and reports say how a table was read, and a plain run does not", async () => {
  const spec = `index age = child, adult\nparam N[age] = from "n.csv" column "b"
state x[age] = N[age]\nx' = 0\ntime 0 to 1`;
  const table = "g,a,b\nadult,1,2\nchild,3,4\n";
  const { call } = workspace({ "m.epi": spec, "n.csv": table });
  const note = "age down the rows by the labels in column g; numbers from column b";
  expect((await call("check", "m.epi")).stdout).toContain(`N is read from n.csv: ${note}`);
  expect((await call("simulate", "m.epi", "--verbose")).stderr).toContain(note);
  const run = await call("simulate", "m.epi", "--at", "0", "--set", 'N=from "n.csv" column "a"');
  expect(run).toMatchObject({ stderr: "", stdout: "t,x[child],x[adult]\n0,3,1\n" });
  const { files } = compile(spec, { readFile: () => table }).model.report("r.md");
  expect(files["r.md"]).toContain(note);
});
