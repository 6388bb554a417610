import { initialName } from "../algebra/indices.js";
import { initialOf, type Model, type Setting } from "../model/model.js";
import { quantitiesInOrder, withSettings } from "../model/settings.js";
import { commentText, stringLiteral } from "../print/typescript.js";
import type { ModuleContext } from "./module-context.js";
import { Routine } from "./routine.js";
import { referenceTo } from "./shapes.js";
import { curveCode } from "./time-switches.js";

function fillCode(unit: ModuleContext, routine: Routine, setting: Setting): string[] {
  const target =
    unit.model.scope.roleOf(setting.target.name) === "state"
      ? initialOf(setting.target)
      : setting.target;
  const comment = `// ${commentText(target.name)}`;
  if ("table" in setting) {
    const isPlain = setting.table.every(({ kind }) => kind === "number");
    const { lines, codes } = isPlain
      ? { lines: [], codes: setting.table.map((value) => routine.printer.print(value)) }
      : routine.values(setting.table.map(unit.plain));
    return [
      ...lines,
      `${routine.helper("fillAll")}(p, ${unit.storage.place(target.name)!.at}, [${codes.join(", ")}]); ${comment}`,
    ];
  }
  const statement = (code: string): string =>
    `${routine.helper("fill")}(p, ${routine.position(target)}, ${code}); ${comment}`;
  return routine.write([
    { value: unit.plain(setting.value), variables: setting.variables, statement },
  ]);
}

/** Gives a value to each entry that has none yet. Later settings win, so they come first. */
export function defaultsCode(
  unit: ModuleContext,
  helpers: Set<string>,
  model: Model = unit.model,
): string[] {
  const routine = new Routine(unit, helpers);
  const fills = quantitiesInOrder(model).flatMap(({ settings }) =>
    settings.toReversed().flatMap((setting) => fillCode(unit, routine, setting)),
  );
  const inputs = model.inputs.flatMap((input) => {
    const { lines, codes } = routine.values([unit.plain(model.start)]);
    const curve = curveCode(unit, routine, input);
    return [
      ...lines,
      ...curve.lines,
      `p[${unit.storage.place(initialName(input.name))!.at}] = ${curve.code}.valueAt(${codes[0]});`,
    ];
  });
  return [...fills, ...inputs];
}

export function scenariosCode(
  unit: ModuleContext,
  helpers: Set<string>,
): { name: string; body: string[] }[] {
  return [...unit.model.scenarios].map(([name, settings]) => {
    const routine = new Routine(unit, helpers);
    // Formulas may depend on the defaults and the defaults on them, so they need an order of their own.
    const isPlain = settings.every(
      (setting) => "value" in setting && setting.value.kind === "number",
    );
    const body = isPlain
      ? [
          ...settings.toReversed().flatMap((setting) => fillCode(unit, routine, setting)),
          "defaults(p);",
        ]
      : defaultsCode(unit, helpers, withSettings(unit.model, settings));
    return { name: stringLiteral(name), body };
  });
}

export function ordersCode(unit: ModuleContext, helpers: Set<string>): string[] {
  const routine = new Routine(unit, helpers);
  return routine.write(
    unit.model.states.map(({ name, order }) => {
      const variables = unit.model.scope.headOf(name);
      return {
        value: unit.plain(order),
        variables,
        statement: (code) => `${routine.entry("into", referenceTo(name, variables))} = ${code};`,
      };
    }),
  );
}

/** To be written last, when every other function has handed in its constants. */
export function hoistCode(unit: ModuleContext, helpers: Set<string>): string[] {
  const routine = new Routine(unit, helpers);
  return routine.write(
    [...unit.hoister.constants.values()].map(({ target, variables, value }) => ({
      value: value.kind === "named" ? value.args[0]! : value,
      variables,
      statement: (code) =>
        `${routine.entry("p", target)} = ${code}; // ${unit.storage.identifier(target.name)}`,
    })),
  );
}
