const GROUPED = /^[1-9]\d{0,2}([,.' ’\u00A0\u202F\u2009])\d{3}(?:\1\d{3})*(?:([.,])\d+)?$/;
const INDIAN = /^[1-9]\d?(?:,\d\d)+,\d{3}(?:\.\d+)?$/;

/**
 * What a run of digits and separators may mean, as plain decimals, by the mark that ends its whole
 * part.
 */
export interface Readings {
  readonly point?: string;
  readonly comma?: string;
}

export function readingsOf(digits: string): Readings {
  const [, separator, mark] = GROUPED.exec(digits) ?? [];
  const read = (decimal: string, other: string): string | undefined => {
    const isPlain = new RegExp(`^(?:\\d+\\${decimal}?\\d*|\\${decimal}\\d+)$`).test(digits);
    const isGrouped = separator && separator !== decimal && mark !== other;
    if (!isPlain && !isGrouped && !(decimal === "." && INDIAN.test(digits))) return undefined;
    return digits.replace(new RegExp(`[^\\d${decimal}]`, "g"), "").replace(decimal, ".");
  };
  const point = read(".", ",");
  const comma = read(",", ".");
  return { ...(point && { point }), ...(comma && { comma }) };
}
