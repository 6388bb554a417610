import { Rational } from "../algebra/rational.js";
import type { Syntax } from "../syntax/tree.js";

const TEN = Rational.of(10);

/** A whole number, with any sign and brackets. */
function wholeNumberOf(syntax: Syntax): number | undefined {
  if (syntax.kind === "number") return syntax.value.isInteger ? syntax.value.toNumber() : undefined;
  if (syntax.kind !== "apply" || syntax.args.length !== 1) return undefined;
  const inner = wholeNumberOf(syntax.args[0]!);
  if (syntax.name === "negate") return inner && -inner;
  return syntax.name === "+" ? inner : undefined;
}

/** The whole n of `10^n`, however it was typed. */
function exponentOfTen(syntax: Syntax): number | undefined {
  if (syntax.kind !== "apply" || syntax.name !== "^") return undefined;
  const [base, exponent] = syntax.args as [Syntax, Syntax];
  return base.kind === "number" && base.text === "10" ? wholeNumberOf(exponent) : undefined;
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
