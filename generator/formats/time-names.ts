import { loosely } from "./header.js";

export type TimePart = "year" | "month" | "week" | "day";

/** Headings of parts of a date, in the languages whose months are read. */
const WORDS: Readonly<Record<TimePart, string>> = {
  year: "year|yr|tahun|jahr|année|annee|año|ano|anno|jaar",
  month: "month|bulan|monat|mois|mes|mês|mese|maand",
  week: "week|wk|kw|minggu|pekan|woche|semaine|semana|settimana",
  day: "day|hari|tag|jour|día|dia|giorno|dag",
};
const PREFIX = "(?:iso|mmwr|epi|calendar|kalender|melde)? ?";
const SUFFIX = "(?:s| number| no\\.?| ke-?)?";
const TIMES = /^(?:t|times?|waktu|zeit|temps|tiempo|tempo|tijd|hours?)$/;
const DATES = /^(?:dates?|tanggal|datum|fecha|data|date ?rep(?:orted)?)$/;

const withoutUnit = (heading: string): string => loosely(heading).replace(/ ?[([].*$/, "");

/** Whether a heading is just that part's name, such as `ISO_WEEK`. */
export const isPartName = (heading: string, part: TimePart): boolean =>
  new RegExp(`^${PREFIX}(?:${WORDS[part]})${SUFFIX}$`).test(withoutUnit(heading));

/** Whether a heading has that part's name in it, such as `year_week`. */
export const mentions = (heading: string, part: TimePart): boolean =>
  new RegExp(WORDS[part]).test(loosely(heading));

export const isDateName = (heading: string): boolean => DATES.test(withoutUnit(heading));

export const isTimeName = (heading: string): boolean =>
  TIMES.test(withoutUnit(heading)) ||
  isDateName(heading) ||
  (Object.keys(WORDS) as TimePart[]).some((part) => isPartName(heading, part));
