// Printed Jacobians: in general, or at an equilibrium.
import { itemsIn } from "../../syntax/latex/math.js";
import type { Equilibria } from "./equilibria.js";
import type { Reading } from "./glossary.js";
import type { Place, Statement } from "./paper.js";
import type { Sheet } from "./sheet.js";
import { lastSentenceOf, placeNamedIn } from "./words.js";

const LETTER_J = /^(?:\\left\.)?\s*(?:\\math\w+\s*\{?\s*|\{\\\w+\s+)?(?:J|D\s*[fF])(?![a-z])/;
/** A block of the Jacobian, or its characteristic matrix. */
const SOMETHING_ELSE = /\\lambda|\\det|-\s*\w|\^\s*\{?\s*(?:-|\[|T|\\top)/;

/** What the left side names, such as the E_0 of `J(E_0)`, `J_{E_0}` or `J|_{E_0}`. */
function pointIn(left: string): string | undefined {
  const point = /\((.*?)(?:\\right)?\)\s*$/s.exec(left) ?? /_\s*\{(.*)\}\s*$/s.exec(left);
  return point?.[1];
}

interface Where {
  readonly place: Place | undefined;
  readonly guesses: readonly string[];
}

function whereOf(
  sheet: Sheet,
  equilibria: Equilibria,
  statement: Statement,
  entries: readonly Reading[],
): Where {
  const { left, formula } = statement;
  const { states } = sheet.paper.model;
  const point = pointIn(left) ?? "";
  const named = equilibria.placeOf(sheet.paper.nameIn(point)?.name, statement);
  const place = named ?? placeNamedIn(point);
  if (place) return { place, guesses: [] };
  const holdsState = entries.some(({ names }) => names.some((name) => states.includes(name)));
  if (holdsState && !/[*0]/.test(left)) return { place: undefined, guesses: [] };
  const said = placeNamedIn(lastSentenceOf(formula));
  if (said) return { place: said, guesses: [] };
  const isStarred =
    /\*|\\ast|\\star/.test(left) || entries.some(({ text }) => text.includes("_star"));
  const likely = placeNamedIn(formula.lead) ?? (isStarred ? "endemic" : "dfe");
  const [taken, other] =
    likely === "dfe" ? ["disease-free", "endemic"] : ["endemic", "disease-free"];
  const guess = `${left} is taken at the ${taken} equilibrium, but may be at the ${other} one.`;
  return { place: likely, guesses: [guess] };
}

function readJacobian(
  sheet: Sheet,
  equilibria: Equilibria,
  statement: Statement,
  latex: string,
): void {
  const { states } = sheet.paper.model;
  const rows = itemsIn(latex);
  if (!rows || rows.length < 2) return;
  if (rows.length !== states.length || rows.some((row) => row.length !== states.length))
    return sheet.omit(statement, `it is not a matrix of ${states.length} rows and columns`);
  const readAt = (place: Place): (Reading | undefined)[] =>
    rows
      .flat()
      .map((cell) => sheet.glossary.read(cell, statement, equilibria.meanings(place, statement)));
  const starred = readAt("endemic");
  if (starred.includes(undefined)) return sheet.omit(statement, "an entry is not understood");
  const { place, guesses } = whereOf(sheet, equilibria, statement, starred as Reading[]);
  const of = { environment: /\\begin\{([pbBvV]matrix)\}/.exec(latex)?.[1] ?? "pmatrix", rows };
  const readings = (place === "dfe" ? readAt(place) : starred) as Reading[];
  const candidates = readings.map((reading, at) => {
    const row = Math.floor(at / states.length);
    const column = at % states.length;
    const entry = `jacobian(${states[row]}, ${states[column]})`;
    const printed = { left: statement.left, entry: { of, row, column } };
    return {
      subject: place ? `${place}(${entry})` : entry,
      reading,
      isExact: true,
      printed,
      guesses,
    };
  });
  if (rows.flat().some((cell) => /\d\.\d\d/.test(cell)))
    return sheet.omit(statement, "its entries are rounded numbers");
  sheet.add(statement, candidates);
}

export function findJacobians(sheet: Sheet, equilibria: Equilibria): void {
  for (const statement of sheet.paper.statements) {
    const { left, rights, formula, name } = statement;
    const isIntroduced =
      /jacobian/i.test(lastSentenceOf(formula)) && !!name && !/^[FVKG]/.test(name);
    if (!(LETTER_J.test(left) || isIntroduced) || SOMETHING_ELSE.test(left)) continue;
    for (const { latex } of rights) readJacobian(sheet, equilibria, statement, latex);
  }
}
