import { ONE, same } from "../algebra/expression.js";
import { prose, type Prose, R0 } from "../document/document.js";
import type { Cause } from "./causes.js";

function coefficientProse(cause: Extract<Cause, { kind: "coefficient" }>): Prose {
  const { power, printed, right, causes } = cause;
  const place = same(power, ONE) ? prose`The constant term` : prose`The coefficient of ${power}`;
  const details = causes.flatMap((one) => [" ", ...causeProse(one, "It")]);
  return [...prose`${place} is ${printed}, and should be ${right}.`, ...details];
}

export function causeProse(cause: Cause, whole = "The claim"): Prose {
  const place = "within" in cause && cause.within ? prose`The term ${cause.within}` : [whole];
  switch (cause.kind) {
    case "coefficient":
      return coefficientProse(cause);
    case "power of R0":
      return prose`The claim is true with ${cause.right} in the place of ${R0}.`;
    case "square":
      return prose`The claim is the square of the derived value. For host and vector, that is the
        gain over two generations.`;
    case "root":
      return prose`The claim is the square root of the derived formula.`;
    case "reciprocal":
      return prose`The claim is the reciprocal of the derived formula.`;
    case "sign":
      return prose`${place} has the wrong sign.`;
    case "missing factor":
      return prose`${place} lacks the factor ${cause.factor}.`;
    case "extra factor":
      return prose`${place} has the extra factor ${cause.factor}.`;
    case "exponent":
      return prose`${place} has a wrong exponent: ${cause.printed} should be ${cause.right}.`;
    case "replaced":
      return prose`${place} has ${cause.printed} where ${cause.right} belongs.`;
    case "missing term":
    case "extra term": {
      const fault = cause.kind === "missing term" ? "missing" : "extra";
      const within = cause.within ? prose` in ${cause.within}` : "";
      return prose`The term ${cause.term} is ${fault}${within}.`;
    }
  }
}
