import type { Span } from "../../diagnostics/source.js";
import { readingsOf } from "../numbers.js";
import { refuse } from "./atom.js";
import type { Reading } from "./context.js";

/** A number such as `1{,}000`, `0,32` or `10\,000` as a spec writes it. */
export function plainNumber(written: string, span: Span, reading: Reading): string {
  const [mantissa, letter, exponent] = written.replace("−", "-").split(/([eE])/);
  const digits = mantissa!.replace(/[{}]/g, "").replace(/\\.|~/g, " ");
  const { point, comma } = readingsOf(digits);
  const plain = point ?? comma ?? refuse(span, "is not a number", "Write it as `1234.5`.");
  const isThousands = mantissa!.endsWith("{,}000");
  if (comma && comma !== plain && digits.includes(",") && !isThousands)
    reading.doubt(span, plain, comma, true);
  if (!letter) return plain;
  if (reading.isKnown(letter) && /^[-+]/.test(exponent!))
    reading.doubt(span, "one number", `\`${plain}*${letter} ${exponent}\``, true);
  return `${plain}e${exponent}`;
}
