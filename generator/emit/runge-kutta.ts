import type { EmbeddedMethod, FixedMethod } from "../../runtime/core/methods.js";
import { TABLEAUS } from "../../runtime/ode/tableaus.js";
import { neg } from "../algebra/arithmetic.js";
import { type Expr, isNegated, type Node, ONE, same } from "../algebra/expression.js";
import { summandsOf } from "./collect.js";
import type { ModuleContext } from "./module-context.js";
import { Routine } from "./routine.js";
import type { Stage } from "./stages.js";

/** Up to this many operations in the right sides, seven copies of them stay within what V8 optimises. */
const MAX_INLINED = 500;
const TIME = "time now";

export const canInline = (unit: ModuleContext): boolean =>
  unit.isScalar && unit.weight + 4 * unit.storage.size <= MAX_INLINED;

/** Adds signed pieces of code. Swapping the first two changes nothing, and may save a negation. */
export function signedSum(pieces: readonly string[]): string {
  const [first, second, ...rest] = pieces;
  const ordered = first?.startsWith("-") && second ? [second, first, ...rest] : pieces;
  return ordered.join(" + ").replaceAll("+ -", "- ") || "0";
}

/** Writes the right sides out once for each stage, with the states in locals. Stages count from 1. */
class StageRoutine extends Routine {
  readonly states: string[] = this.unit.model.states.map(({ name }) => name);
  private current = 1;
  private usesTime = false;
  private readonly summands = this.unit.derivative.map((change) => summandsOf(this.unit, change));
  private readonly planned = this.plan(
    this.summands.flat().map(({ varying }) => ({ value: varying, variables: [] })),
  );

  at(name: string, stage: number): string {
    const { storage } = this.unit;
    return stage === 1
      ? storage.identifier(name)
      : storage.identifier(`${name} at ${stage}`, `${storage.identifier(name)}_${stage}`);
  }

  slope(state: string, stage: number): string {
    return this.unit.storage.identifier(`slope of ${state} at ${stage}`, `d${state}_${stage}`);
  }

  override read(reference: Node<"symbol" | "element" | "index">): string {
    const { name } = reference;
    if (name === "t") this.usesTime = true;
    return name === "t" || this.states.includes(name) || this.locals.has(name)
      ? this.at(name === "t" ? TIME : name, this.current)
      : super.read(reference);
  }

  protected override comment(stage: Stage): string {
    return this.current <= 2 ? super.comment(stage) : "";
  }

  /** A share of the step, worked out before the stages. */
  share(
    weight: number,
    wanted = Number.isInteger(1 / weight) && weight > 0 ? `h_over_${1 / weight}` : "h_share",
  ): string {
    if (weight === 1) return "h";
    this.unit.storage.identifier(`step times ${weight}`, wanted);
    return this.load(`step times ${weight}`, () =>
      Number.isInteger(1 / weight) ? `h / ${1 / weight}` : `h * ${weight}`,
    );
  }

  private scaledCoefficient(coefficient: Expr, weight: number | undefined): string {
    if (isNegated(coefficient)) return `-${this.scaledCoefficient(neg(coefficient), weight)}`;
    const code = this.printer.factor(coefficient);
    if (weight === undefined || same(coefficient, ONE))
      return weight === undefined ? code : this.share(weight);
    const share = this.share(weight);
    const name = `${coefficient.key} times ${weight}`;
    this.unit.storage.identifier(name, `${code.slice(0, 30)}_${share}`);
    return this.load(name, () => `${code} * ${share}`);
  }

  /** A stage's states, and its slopes. With a `weight`, the slopes come multiplied by that share of the step. */
  stageCode(
    stage: number,
    stateOf: (state: string) => string,
    time: string,
    weight?: number,
  ): string[] {
    [this.current, this.usesTime] = [stage, false];
    const shared = this.render({ stages: this.planned.stages, values: [] }, []);
    const values = [...this.planned.values];
    const slopes = this.summands.map((summands, at) => {
      const terms = summands.map(({ coefficient }) => {
        const factor = this.scaledCoefficient(coefficient, weight);
        const varying = values.shift()!;
        const code = this.printer.factor(varying);
        return same(varying, ONE)
          ? factor
          : /^-?1$/.test(factor)
            ? factor.replace("1", code)
            : `${factor} * ${code}`;
      });
      return `const ${this.slope(this.states[at]!, stage)} = ${signedSum(terms)};`;
    });
    const words = new Set([...shared, ...slopes].flatMap((line) => line.split(/\W+/)));
    const needed = this.states.filter(
      (state) => stage === 7 || (stage > 1 && words.has(this.at(state, stage))),
    );
    const states = needed.map((state) => `const ${this.at(state, stage)} = ${stateOf(state)};`);
    return [
      "",
      `// Stage ${stage}`,
      ...(this.usesTime ? [`const ${this.at(TIME, stage)} = ${time};`] : []),
      ...states,
      ...shared,
      ...slopes,
    ];
  }
}

/** Each slope is scaled at once by the share of the step that the next stage takes, which shortens the chain of operations. */
export function marchCode(
  unit: ModuleContext,
  helpers: Set<string>,
  method: FixedMethod,
): string[] {
  const { a, b, c } = TABLEAUS[method];
  const routine = new StageRoutine(unit, helpers);
  const shares = [...a, b].map((weights) => weights.at(-1)!);
  const combined =
    (weights: readonly number[]) =>
    (state: string): string => {
      const terms = weights.flatMap((weight, at) => {
        const ratio = weight / shares[at]!;
        const slope = routine.slope(state, at + 1);
        const thirds =
          Number.isInteger(ratio * 6) && !Number.isInteger(ratio * 2)
            ? `(${Math.round(ratio * 3)} / 3)`
            : String(ratio);
        return weight ? [ratio === 1 ? slope : `${thirds} * ${slope}`] : [];
      });
      return signedSum([
        routine.at(state, 1),
        ...(terms.length > 2 ? [`(${signedSum(terms.slice(0, -1))})`, terms.at(-1)!] : terms),
      ]);
    };
  const own = routine.states.map((state) => routine.at(state, 1));
  const stages = c.flatMap((share, at) =>
    routine.stageCode(
      at + 1,
      combined(a[at - 1] ?? []),
      share ? `t + (n + ${share}) * h` : "t + n * h",
      shares[at],
    ),
  );
  return [
    ...routine.takeLoads(),
    ...own.map((name, at) => `let ${name} = y[${at}]!;`),
    "for (let n = 0; n < steps; n++) {",
    ...stages.slice(1),
    "",
    ...routine.states.map((state, at) => `${own[at]} = ${combined(b)(state)};`),
    "}",
    ...own.map((name, at) => `y[${at}] = ${name};`),
  ];
}

export function trialCode(
  unit: ModuleContext,
  helpers: Set<string>,
  method: EmbeddedMethod,
): string[] {
  const { a, b, c, e } = TABLEAUS[method];
  const routine = new StageRoutine(unit, helpers);
  const { states } = routine;
  const terms = (weights: readonly number[], row: string, state: string): string[] =>
    weights.flatMap((weight, at) =>
      weight
        ? [`${routine.share(weight, `h_${row}${at + 1}`)} * ${routine.slope(state, at + 1)}`]
        : [],
    );
  const advanced =
    (weights: readonly number[], row: string) =>
    (state: string): string =>
      signedSum([routine.at(state, 1), ...terms(weights, row, state)]);
  const stages = a.flatMap((weights, at) =>
    routine.stageCode(at + 2, advanced(weights, `a${at + 2}`), `t + ${c[at + 1]} * h`),
  );
  const results = states.flatMap((state, at) => [
    `next[${at}] = ${method === "tsit5" ? routine.at(state, 7) : advanced(b, "b")(state)};`,
    `error[${at}] = ${signedSum(terms(e!, "e", state))};`,
  ]);
  const kept = (_: unknown, stage: number): string[] =>
    states.map(
      (state, at) => `k[${(stage + 1) * states.length + at}] = ${routine.slope(state, stage + 2)};`,
    );
  const starts = states.flatMap((state, at) => [
    `const ${routine.at(state, 1)} = y[${at}]!;`,
    `const ${routine.slope(state, 1)} = k[${at}]!;`,
  ]);
  return [
    ...routine.takeLoads(),
    ...starts,
    ...stages,
    "",
    ...results,
    ...(method === "tsit5" ? a.flatMap(kept) : []),
  ];
}
