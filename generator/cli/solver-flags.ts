import type { Command } from "commander";
import { type Method, METHOD_NAMES } from "../../runtime/core/methods.js";
import type { Settings } from "../../runtime/core/options.js";
import { namesIn } from "../algebra/traverse.js";
import { fail } from "../diagnostics/diagnostic.js";
import { refuseUnusedOptions } from "../instance/failures.js";
import { type Model, valuesOf } from "../model/model.js";
import { numberFrom, numberOf, parseAuxiliary, parseHbar } from "../model/options.js";
import { quantitiesInOrder } from "../model/settings.js";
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
    .option("--step <h>", "the step of a fixed-step method (default: a thousandth of the span)")
    .option("--rtol <x>", "the relative tolerance (default: 1e-8)")
    .option("--atol <x>", "the absolute tolerance (default: follows each state's size)")
    .option("--max-steps <n>", "how many steps an adaptive method may take (default: 5e6)")
    .option("--order <n>", "the last term of a series (default: 10)")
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

function numbersOf(model: Model, flags: SolverFlags): Settings {
  const numbers: Partial<Record<(typeof NUMERIC)[number], number>> = {};
  for (const name of NUMERIC) {
    const text = flags[name];
    const flag = name === "maxSteps" ? "--max-steps" : `--${name}`;
    if (text !== undefined) numbers[name] = numberOf(model, flag, text);
  }
  return numbers;
}

/** The ħ of each state, array or element for which the flags give one. */
function hbarOf(model: Model, texts: readonly string[] = []): Settings["hbar"] {
  if (texts.join() === "auto") return "auto";
  const given = parseHbar(model, texts);
  const named = [...given.keys()].filter((name) => name !== undefined);
  const names = new Set([...model.states.map(({ name }) => name), ...named]);
  const entries = [...names].flatMap((name) => {
    const value = given.get(name) ?? given.get(undefined);
    return value ? [[name, numberFrom(model, "--hbar", value)] as const] : [];
  });
  return Object.fromEntries(entries);
}

const timesOf = (model: Model, text: string): number[] =>
  listOf("--at", text).map((time) => numberOf(model, "--at", time));

const auxiliaryOf = (model: Model, text: string): number[] =>
  parseAuxiliary(model, text).map((coefficient) => numberFrom(model, "--auxiliary", coefficient));

/** Only reads the flags: every default is the runtime's. Sweep folders store the keys' order. */
export function settingsOf(model: Model, flags: SolverFlags): Settings {
  const numbers = numbersOf(model, flags);
  const method = flags.method?.toLowerCase() as Method | undefined;
  refuseUnusedOptions(method ?? "auto", flags);
  return {
    ...numbers,
    method,
    at: flags.at?.flatMap((text) => timesOf(model, text)),
    pade: flags.pade,
    hbar: hbarOf(model, flags.hbar),
    auxiliary: flags.auxiliary === undefined ? undefined : auxiliaryOf(model, flags.auxiliary),
  };
}

/** Whether the spec has a single parameter `hbar` that is the same in every run of a sweep. */
function hasFixedHbar(model: Model, varied: readonly string[]): boolean {
  const quantityOf = (name: string): string => name.replace(/[[(].*/, "");
  const changing = new Set(varied.map(quantityOf));
  for (const { name, settings } of quantitiesInOrder(model)) {
    const used = [...namesIn(settings.flatMap(valuesOf))];
    if (used.some((other) => changing.has(quantityOf(other)))) changing.add(name);
  }
  const hbar = model.parameters.find(({ name }) => name === "hbar");
  return hbar?.axes.length === 0 && !changing.has("hbar");
}

/** Settings as a sweep's manifest holds them, which is with the spec's ħ spelt out if it can be. */
export function storedSettings(
  model: Model,
  settings: Settings,
  varied: readonly string[],
): Settings {
  const { method, hbar } = settings;
  if (method !== "ham" || typeof hbar !== "object" || !hasFixedHbar(model, varied)) return settings;
  const fromSpec = numberOf(model, "--hbar", "hbar");
  const defaults = Object.fromEntries(model.states.map(({ name }) => [name, fromSpec]));
  return { ...settings, hbar: { ...defaults, ...hbar } };
}
