import { add } from "../algebra/arithmetic.js";
import { num } from "../algebra/expression.js";
import { Rational } from "../algebra/rational.js";
import { fail } from "../diagnostics/diagnostic.js";
import { daysOf, isoDate } from "../syntax/dates.js";
import type { Statement } from "../syntax/tree.js";
import { type Calendar, clockOf, TIME_UNITS } from "./calendar.js";
import type { Model } from "./model.js";

export function resolveCalendar({
  date,
  unit,
  span,
}: Extract<Statement, { kind: "origin" }>): Calendar {
  const { dmy, mdy } = daysOf(date);
  if (dmy === undefined || dmy !== mdy)
    fail("syntax", span, `\`${date}\` is not a date with one reading`, 'Write it as "2020-03-01".');
  if (!unit) return { origin: dmy, unit: "day" };
  const found = TIME_UNITS.find((own) => [own, `${own}s`].includes(unit.name.toLowerCase()));
  const help = "Use days, weeks, months or years.";
  return {
    origin: dmy,
    unit: found ?? fail("syntax", unit.span, `\`${unit.name}\` is no unit of time`, help),
  };
}

/** The statement that gives a spec this calendar. */
export const originLine = ({ origin, unit }: Calendar): string =>
  `origin "${isoDate(origin)}"${unit === "day" ? "" : ` in ${unit}s`}`;

export const hasDatedInputs = ({ inputs }: Model): boolean => inputs.some(({ dates }) => dates);

/** The spec's own calendar, or else the one that starts at its inputs' first date. */
function calendarOf({ calendar, inputs }: Model): Calendar {
  const firsts = inputs.flatMap(({ dates }) => dates?.[0] ?? []);
  return calendar ?? { origin: Math.min(...firsts), unit: "day" };
}

/** Gives the inputs that have dates their times. */
export function onCalendar(model: Model, calendar = calendarOf(model)): Model {
  if (!hasDatedInputs(model)) return model;
  const inputs = model.inputs.map((input) => {
    if (!input.dates) return input;
    const clock = clockOf(calendar, input.dates);
    const elapsed = input.dates.map((day) => num(Rational.parse(String(clock.elapsed(day)))));
    const origin = { ...input.origin!, placing: clock.describe("the start") };
    return { ...input, origin, times: elapsed.map((time) => add(model.start, time)) };
  });
  return { ...model, inputs };
}
