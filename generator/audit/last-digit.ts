import { Rational } from "../algebra/rational.js";
import { textOf } from "../diagnostics/source.js";
import type { Syntax } from "../syntax/tree.js";

const TEN = Rational.of(10);

/** The whole n of `10^n`, however it was typed. */
function exponentOfTen(syntax: Syntax): number | undefined {
  if (syntax.kind !== "apply" || syntax.name !== "^") return undefined;
  const [base, exponent] = syntax.args as [Syntax, Syntax];
  if (textOf(base.span) !== "10") return undefined;
  const typed = textOf(exponent.span).normalize("NFKC").replace(/[−–]/, "-");
  const power = Number(typed.replace(/[(){}\s]/g, ""));
  if (!Number.isInteger(power)) return undefined;
  const isNegated = exponent.kind === "apply" && exponent.name === "negate";
  return isNegated ? -Math.abs(power) : power;
}

/**
 * One unit of the last printed digit, if the claim is a plain number such as -2.94e-9 or 2.94 ×
 * 10^-9.
 */
export function lastDigitOf(syntax: Syntax): Rational | undefined {
  if (syntax.kind === "number") {
    const parts = /^\d*(?:\.(\d*))?(?:e(.*?))?(%)?$/i.exec(syntax.text)!;
    const [, fraction = "", exponent = "0", percent] = parts;
    return TEN.power(Number(exponent) - fraction.length - (percent ? 2 : 0));
  }
  if (syntax.kind !== "apply") return undefined;
  const { name, args } = syntax;
  if (name === "negate") return lastDigitOf(args[0]!);
  const power = name === "*" && args.length === 2 ? exponentOfTen(args[1]!) : undefined;
  return power === undefined ? undefined : lastDigitOf(args[0]!)?.times(TEN.power(power));
}
