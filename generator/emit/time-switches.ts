import { differentiate } from "../algebra/differentiate.js";
import { dependence } from "../algebra/traverse.js";
import type { Input } from "../model/model.js";
import type { ModuleContext } from "./module-context.js";
import { Routine } from "./routine.js";
import { pieceOf } from "./switches.js";

export function curveCode(
  unit: ModuleContext,
  routine: Routine,
  { interpolation, times, values }: Input,
): { lines: string[]; code: string } {
  const { lines, codes } = routine.values([...times, ...values].map(unit.plain));
  const [atTimes, atValues] = [codes.slice(0, times.length), codes.slice(times.length)].map(
    (part) => part.join(", "),
  );
  return {
    lines,
    code: `new ${routine.helper("Pieces")}({ interpolation: "${interpolation}", times: [${atTimes}], values: [${atValues}] })`,
  };
}

/** Sets the inputs and switches for the stretch of time that starts now, and notes where it ends. */
export function latchCode(unit: ModuleContext, helpers: Set<string>): string[] {
  const routine = new Routine(unit, helpers);
  const inputs = unit.model.inputs.flatMap((input) => {
    const { lines, code } = curveCode(unit, routine, input);
    const { at } = unit.storage.place(pieceOf(unit.storage, input)[0]!)!;
    return [...lines, `clock.stopAt(${code}.select(clock.soon, p, ${at})); // ${input.name}`];
  });
  const switches = [...unit.switches.all.values()].map(({ kind, argument, target, variables }) => {
    const isLinear = !dependence(["t"])(differentiate(argument, "t"));
    const body = new Routine(unit, helpers).returning(argument).join("\n");
    return {
      variables,
      code: `${routine.entry("p", target)} = clock.${kind}((t) => {\n${body}\n}, ${isLinear}); // ${unit.storage.identifier(target.name)}`,
    };
  });
  const loops = switches.flatMap((line) => routine.inLoops([line]));
  return [...inputs, ...routine.takeLoads(), ...loops];
}
