export type DateOrder = "dmy" | "mdy" | "ymd";
export const DATE_ORDERS: Readonly<Record<DateOrder, string>> = {
  dmy: "day first",
  mdy: "month first",
  ymd: "year first",
};

export const DAY = 86_400_000;
const LANGUAGES = ["en", "id", "de", "fr", "es", "pt", "it", "nl"];
const TIME_OF_DAY = /[T ,]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:([ap])\.?m\.?)?/;
const ZONE = /Z|UTC|GMT|[-+]\d\d:?(?:\d\d)?/;
const CLOCK = new RegExp(`${TIME_OF_DAY.source} ?(?:${ZONE.source})?$`, "i");
/** As in POSIX, the year 69 is 1969 and 68 is 2068. */
const FIRST_SHORT_YEAR = 69;
const MAX_DATE_LENGTH = 60;

const plain = (word: string): string =>
  word
    .normalize("NFD")
    .replace(/[^a-z]/gi, "")
    .toLowerCase();

let monthNames: [name: string, month: number][] | undefined;

/** The month that a name, or its first three or more letters, stands for. */
export function monthOf(word: string): number | undefined {
  monthNames ??= LANGUAGES.flatMap((language) => {
    const names = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
    return Array.from({ length: 12 }, (_, month): [string, number] => [
      plain(names.format(Date.UTC(2000, month))),
      month + 1,
    ]);
  }).concat([
    ["agt", 8],
    ["mrz", 3],
    ["mrt", 3],
  ]);
  const letters = plain(word);
  const months = new Set(
    monthNames.flatMap(([name, month]) =>
      letters.length > 2 && name.startsWith(letters) ? [month] : [],
    ),
  );
  return months.size === 1 ? [...months][0] : undefined;
}

function fullYear(year: string): number {
  if (year.length === 4) return Number(year);
  return Number(year) + (Number(year) < FIRST_SHORT_YEAR ? 2000 : 1900);
}

/** The days since 1970, if there is such a date. */
function dayOf(year: string, month: string | number, day: string): number | undefined {
  if (year.length !== 2 && year.length !== 4) return undefined;
  const date = new Date(Date.UTC(fullYear(year), Number(month) - 1, Number(day)));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists ? date.getTime() / DAY : undefined;
}

type Days = Partial<Record<DateOrder, number | undefined>>;
const certain = (day: number | undefined): Days => ({ dmy: day, mdy: day, ymd: day });

function withNamedMonth(text: string): Days {
  const parts: string[] =
    text.replace(/(?<=\d)(?:st|nd|rd|th|er)\b/gi, "").match(/\d+|\p{L}{3,}/gu) ?? [];
  const numbers = parts.filter((part) => /\d/.test(part));
  if (parts.length > 4) return {};
  const words = parts.filter((part) => !/\d/.test(part));
  const month = words.map(monthOf).findLast(Boolean);
  if (!month || numbers.length !== 2) return {};
  const [a, b] = numbers as [string, string];
  return certain(a.length === 4 ? dayOf(a, month, b) : dayOf(b, month, a));
}

function calendarDays(text: string): Days {
  const [, a, b, c] =
    /^(\d{1,4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d{1,4})[.日]?$/.exec(text) ??
    /^((?:19|20)\d\d)(\d\d)(\d\d)$/.exec(text) ??
    [];
  if (!a || !b || !c) return /\d/.test(text) && /\p{L}{3}/u.test(text) ? withNamedMonth(text) : {};
  if (a.length === 4) return certain(dayOf(a, b, c));
  return {
    dmy: dayOf(c, b, a),
    mdy: dayOf(c, a, b),
    ymd: c.length > 2 ? undefined : dayOf(a, b, c),
  };
}

/**
 * The days since 1970 that a text means in each order of its parts. A time of day counts as
 * written, in any zone.
 */
export function daysOf(text: string): Days {
  if (text.length > MAX_DATE_LENGTH) return {};
  const spaced = text.normalize("NFKC").replace(/[‐-–−]/g, "-");
  const [, hour = "0", minute = "0", second = "0", half] = CLOCK.exec(spaced) ?? [];
  const afternoon = half?.toLowerCase() === "p" ? 12 : 0;
  const hours = half ? (Number(hour) % 12) + afternoon : Number(hour);
  const part = (hours + Number(minute) / 60 + Number(second) / 3600) / 24;
  return Object.fromEntries(
    Object.entries(calendarDays(spaced.replace(CLOCK, ""))).flatMap(([order, day]) =>
      day === undefined ? [] : [[order, day + part]],
    ),
  );
}

export const isDate = (text: string): boolean => Object.keys(daysOf(text)).length > 0;
export const dateOf = (days: number): Date => new Date(days * DAY);
export const isoDate = (days: number): string => dateOf(days).toISOString().slice(0, 10);

/** Reads `dmy`, `DD/MM/YYYY`, `%d/%m/%Y` or `day-first`, and the like for other orders. */
export function dateOrderOf(format: string): DateOrder | undefined {
  return (Object.keys(DATE_ORDERS) as DateOrder[]).find(
    (order) => order[0] === /^\W*([dmy])/i.exec(format)?.[1]!.toLowerCase(),
  );
}
