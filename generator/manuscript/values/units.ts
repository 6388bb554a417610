// Units of time, which are compared and never converted.

export interface TimeUnit {
  readonly name: string;
  /** `per day`, and not `days`. */
  readonly isRate: boolean;
}

const SPELLINGS: readonly (readonly [string, string])[] = [
  ["hour", "hours?|hrs?|h|horas?|heures?|stunden?"],
  ["day", "days?|daily|d|d[ií]as?|jours?|tage?n?|giorn[oi]|hari|dit[eë]|gün"],
  ["week", "weeks?|weekly|wks?|semanas?|semaines?|wochen?|minggu"],
  ["month", "months?|monthly|mo|m[eê]s|meses|mois|monate?|bulan"],
  ["year", "years?|yearly|annum|yrs?|y|a[nñ]os?|ans|années?|jahre?|ann[oi]|tahun"],
];
const UNITS = SPELLINGS.map(([name, words]) => ({
  name,
  pattern: new RegExp(`(?<![\\p{L}\\\\])(?:per)?(?:${words})(?!\\p{L})`, "iu"),
}));

export function timeUnitIn(text: string): TimeUnit | undefined {
  const name = UNITS.find(({ pattern }) => pattern.test(text))?.name;
  const isRate = /\/|- ?1|⁻¹|\bp(?:er|or|ar|ro)\b|perday|ly\b|frac/i.test(text);
  return name === undefined ? undefined : { name, isRate };
}

/** The unit that most of them have. */
export function commonUnit(units: readonly (TimeUnit | undefined)[]): string | undefined {
  const names = units.flatMap((unit) => unit?.name ?? []);
  const count = (name: string): number => names.filter((other) => other === name).length;
  return [...new Set(names)].sort((a, b) => count(b) - count(a))[0];
}
