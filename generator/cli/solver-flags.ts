import type { Command } from "commander";
import { type Method, METHOD_NAMES } from "../../runtime/core/methods.js";
import type { GivenSettings } from "../../runtime/core/options.js";
import { type Expr, symbol } from "../algebra/expression.js";
import { fail } from "../diagnostics/diagnostic.js";
import { refuseUnusedOptions } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import { changesWith, Followers } from "../model/followers.js";
import type { Model } from "../model/model.js";
import {
  numberFrom,
  numberOf,
  parseAuxiliary,
  parseConstant,
  parseHbar,
} from "../model/options.js";
import { printerFor } from "../print/spec-printer.js";
import { collect } from "./spec.js";

const NUMERIC = ["step", "rtol", "atol", "order", "to", "every", "maxSteps"] as const;

export type SolverFlags = Partial<
  Record<(typeof NUMERIC)[number] | "method" | "auxiliary", string>
> & {
  readonly at?: string[];
  readonly hbar?: string[];
  readonly pade?: boolean;
};

export const withSolverFlags = (command: Command): Command =>
  command
    .option("--method <name>", METHOD_NAMES.join(", "))
    .option(
      "--step <h>",
      "the step of a fixed-step method (default: a thousandth of the span), or of tau",
    )
    .option("--rtol <x>", "the relative tolerance (default: 1e-8)")
    .option("--atol <x>", "the absolute tolerance (default: follows each state's size)")
    .option(
      "--max-steps <n>",
      "how many steps an adaptive method may take (default: 5e6), or ssa and tau (1e8)",
    )
    .option("--order <n>", "the last term of a series (default: 10, or 5 for vim)")
    .option(
      "--hbar <h>",
      "HAM's ħ, STATE=ħ, or auto for the least residual " +
        "(repeatable; default: the parameter hbar, or -1)",
      collect,
    )
    .option("--auxiliary <polynomial>", "HAM's auxiliary function H(t) (default: 1)")
    .option("--pade", "replace the sum of a series by its Padé approximant")
    .option("--to <t>", "the end time");

/** 0,1,0,2 repeats a value, and 1,05 has a leading zero: neither is a list that anyone means. */
function looksLikeDecimals(items: readonly string[]): boolean {
  if (!items.every((item) => /^-?\d+$/.test(item))) return false;
  return new Set(items).size < items.length || items.some((item) => /^0\d/.test(item));
}

/** The items of a list. Semicolons separate them if there are any, so `0,5; 1,5` can be typed. */
export function listOf(origin: string, text: string): string[] {
  const hasSemicolons = text.includes(";");
  const commaOutsideBrackets = /,(?![^([]*[)\]])/;
  const items = text.split(hasSemicolons ? ";" : commaOutsideBrackets).map((item) => item.trim());
  if (hasSemicolons || !looksLikeDecimals(items)) return items;
  const readings = `the list ${items.join("; ")}, or numbers with decimal commas`;
  return fail(
    "ambiguous",
    undefined,
    `${origin} ${text} is ambiguous: ${readings}`,
    'Separate the values with semicolons, as in "0,1; 0,2", or write decimal points.',
  );
}

function numbersOf(model: Model, flags: SolverFlags, followers: Followers): GivenSettings {
  const numbers: Record<string, number | string> = {};
  for (const name of NUMERIC) {
    const text = flags[name];
    const flag = name === "maxSteps" ? "--max-steps" : `--${name}`;
    if (text === undefined) continue;
    const expr = parseConstant(model, flag, text);
    numbers[name] =
      name === "every" ? numberFrom(model, flag, expr) : followers.valueOf(flag, expr);
  }
  return numbers;
}

/** The ħ of each state, array or element for which the flags give one. */
function hbarOf(
  model: Model,
  texts: readonly string[],
  followers: Followers,
): GivenSettings["hbar"] {
  if (texts.join() === "auto") return "auto";
  const given = parseHbar(model, texts);
  const named = [...given.keys()].filter((name) => name !== undefined);
  const names = new Set([...model.states.map(({ name }) => name), ...named]);
  const entries = [...names].flatMap((name) => {
    const value = given.get(name) ?? given.get(undefined);
    return value ? [[name, followers.valueOf("--hbar", value)] as const] : [];
  });
  return Object.fromEntries(entries);
}

const timesOf = (model: Model, text: string): number[] =>
  listOf("--at", text).map((time) => numberOf(model, "--at", time));

const auxiliaryOf = (model: Model, text: string, followers: Followers): (number | string)[] =>
  parseAuxiliary(model, text).map((coefficient) => followers.valueOf("--auxiliary", coefficient));

/** Only reads the flags: every default is the runtime's. Sweep folders store the keys' order. */
function settingsOf(model: Model, flags: SolverFlags, followers: Followers): GivenSettings {
  const numbers = numbersOf(model, flags, followers);
  const method = flags.method?.toLowerCase() as Method | undefined;
  // A fit and a sweep have a --seed of their own.
  const { hbar, auxiliary, order, pade } = flags;
  refuseUnusedOptions(method ?? "auto", { hbar, auxiliary, order, pade });
  return {
    ...numbers,
    method,
    at: flags.at?.flatMap((text) => timesOf(model, text)),
    pade: flags.pade,
    hbar: hbarOf(model, flags.hbar ?? [], followers),
    auxiliary:
      flags.auxiliary === undefined ? undefined : auxiliaryOf(model, flags.auxiliary, followers),
  };
}

export interface Solving {
  /** It has a parameter for each of `formulas`. */
  readonly instance: Instance;
  readonly settings: GivenSettings;
  readonly formulas: readonly Expr[];
}

/** The flags as settings that follow the parameters and initial values that are `changing`. */
export function solvingOf(
  instance: Instance,
  flags: SolverFlags,
  changing: readonly string[],
): Solving {
  const followers = new Followers(instance.model, changing);
  const settings = settingsOf(instance.model, flags, followers);
  const formulas = [...followers.formulas.values()];
  return {
    instance: formulas.length ? new Instance(followers.model()) : instance,
    settings,
    formulas,
  };
}

/** All that a fit or a scenario may change. */
export const everyQuantity = ({ parameters, states }: Model): string[] =>
  [...parameters, ...states].map(({ name }) => name);

/** Whether the spec has a single parameter `hbar` that is the same in every run of a sweep. */
function hasFixedHbar(model: Model, varied: readonly string[]): boolean {
  const hbar = model.parameters.find(({ name }) => name === "hbar");
  return hbar?.axes.length === 0 && !changesWith(model, varied)(symbol("hbar"));
}

/** Settings as a sweep's manifest holds them, which is with the spec's ħ spelt out if it can be. */
export function storedSettings(
  { instance: { model }, settings, formulas }: Solving,
  varied: readonly string[],
): object {
  const texts = formulas.map((formula) => printerFor(model).print(formula));
  const stored = texts.length ? { ...settings, formulas: texts } : settings;
  const { method, hbar } = settings;
  if (method !== "ham" || typeof hbar !== "object" || !hasFixedHbar(model, varied)) return stored;
  const fromSpec = numberOf(model, "--hbar", "hbar");
  const defaults = Object.fromEntries(model.states.map(({ name }) => [name, fromSpec]));
  return { ...stored, hbar: { ...defaults, ...hbar } };
}
