import { basename, dirname, join, resolve } from "node:path";
import type { Command } from "commander";
import { isStochastic } from "../../runtime/core/methods.js";
import { DEFAULT_SEED } from "../../runtime/core/options.js";
import { inWords } from "../../runtime/core/suggest.js";
import { DEFAULT_RUNS } from "../../runtime/solve/paths.js";
import { range } from "../algebra/matrix.js";
import { report } from "../api/report.js";
import { fail } from "../diagnostics/diagnostic.js";
import { refuseUnusedOptions } from "../instance/failures.js";
import { hasKind } from "../model/kinds.js";
import type { Overrides } from "../model/load.js";
import type { Model } from "../model/model.js";
import { numberOf, parseName, splitAtEquals } from "../model/options.js";
import { nativePath, readSource } from "../node/files.js";
import { checkReplaceable, type Replacing, writeOutput } from "../node/output-file.js";
import type { ChanceRequest } from "../report/chance.js";
import type { Operator } from "../report/operators.js";
import type { Variation } from "../report/simulations.js";
import { stepOf } from "../sweep/design.js";
import { FRACTIONAL_OPERATORS } from "../syntax/tree.js";
import { type DataFlags, withData, withDataFlags } from "./data-flags.js";
import { type ManuscriptFlags, openSpecOrManuscript, withManuscriptFlags } from "./manuscript.js";
import { parseVaried } from "./ranges.js";
import { collect, withForce, withOverrides } from "./spec.js";
import { print, show } from "./streams.js";
import { wholeNumber } from "./sweep-flags.js";

const MAX_CURVES = 20;

interface Flags extends Overrides, ManuscriptFlags, DataFlags, Replacing {
  readonly out: string;
  readonly bifurcation?: string;
  readonly vary?: string[];
  readonly start?: string[];
  readonly order: string;
  readonly method?: string;
  readonly runs?: string;
  readonly seed?: string;
}

function variationOf(model: Model, text: string): Variation {
  const varied = parseVaried(model, "--vary", text);
  if (!varied.count || varied.count > MAX_CURVES)
    fail(
      "usage",
      undefined,
      `--vary ${text} needs from 1 to ${MAX_CURVES} values`,
      "Write NAME=A,B,C or NAME=LO:HI:COUNT.",
    );
  return { name: varied.name, values: range(varied.count).map((k) => stepOf(varied, k)) };
}

function operatorsOf(model: Model, text: string): Operator[] {
  if (!hasKind(model, "orders"))
    fail(
      "usage",
      undefined,
      `--vary ${text} needs a fractional order`,
      "Add `order alpha` to the spec.",
    );
  const help = `Choose among ${inWords(FRACTIONAL_OPERATORS, "and")}.`;
  return splitAtEquals(text)[1]!
    .split(",")
    .map((word) => {
      const operator = FRACTIONAL_OPERATORS.find((name) => name === word.trim());
      return operator ?? fail("usage", undefined, `\`${word}\` is not a derivative`, help);
    });
}

/** `derivative` stands for the operator, unless the spec declares that name. */
function variationsOf(
  model: Model,
  texts: readonly string[],
): { variations: Variation[]; operators: Operator[] } {
  const isOfOperators = (text: string): boolean =>
    /^\s*derivative\s*=/.test(text) && !model.scope.declarations.has("derivative");
  return {
    variations: texts
      .filter((text) => !isOfOperators(text))
      .map((text) => variationOf(model, text)),
    operators: [
      ...new Set(texts.filter(isOfOperators).flatMap((text) => operatorsOf(model, text))),
    ],
  };
}

function startOf(model: Model, text: string): object {
  const pairs = text.split(/[,;](?![^[]*\])(?=(?:[^,;[]|\[[^\]]*\])*=)/).map(splitAtEquals);
  const entries = pairs.map(([name, value]) => [
    parseName(model, "--start", name!, "state"),
    numberOf(model, "--start", value ?? ""),
  ]);
  return Object.fromEntries(entries) as object;
}

function chanceOf(model: Model, { runs, seed, ...flags }: Flags): ChanceRequest | undefined {
  const method = flags.method?.toLowerCase();
  if (method === undefined) {
    refuseUnusedOptions("auto", { runs, seed });
    return undefined;
  }
  if (!isStochastic(method)) {
    const message = `a report takes only --method ssa or tau, not \`${flags.method}\``;
    return fail("usage", undefined, message, "Its other runs use `auto`. See `kermack simulate`.");
  }
  return {
    method,
    runs: wholeNumber(model, "--runs", runs, DEFAULT_RUNS),
    seed: seed === undefined ? DEFAULT_SEED : numberOf(model, "--seed", seed),
  };
}

export function define(command: Command): void {
  withManuscriptFlags(withForce(command));
  withDataFlags(
    withOverrides(
      command
        .description("write the whole analysis as a document")
        .argument("<spec>", "a spec, or a manuscript in LaTeX")
        .argument("[claims...]"),
    ),
  )
    .option("--data <file.csv>", "lay observations over the curves, and rank the scenarios")
    .requiredOption("--out <file>", "a .html, .tex or .md file")
    .option("--bifurcation <parameter>", "the parameter of the bifurcation diagram")
    .option(
      "--vary <name=a,b,c>",
      "plot several values of a parameter, an order or `derivative` (repeatable)",
      collect,
    )
    .option("--start <S=a,I=b>", "a start for the phase portrait (repeatable)", collect)
    .option(
      "--order <n>",
      "the order of the series that is held against the accurate solution",
      "9",
    )
    .option("--method <name>", "ssa or tau, to add stochastic runs")
    .option("--runs <n>", `how many of those to make (default: ${DEFAULT_RUNS})`)
    .option("--seed <k>", `their seed (default: ${DEFAULT_SEED})`)
    .action(async (path: string, claimFiles: string[], flags: Flags) => {
      if (resolve(nativePath(flags.out)) === resolve(nativePath(path)))
        fail(
          "usage",
          undefined,
          `the report would replace ${path} itself`,
          "Choose another --out.",
        );
      const { instance, data } = withData(await openSpecOrManuscript(path, flags), flags);
      const { model } = instance;
      const out = nativePath(flags.out);
      checkReplaceable(out, flags);
      const { files, diagnostics } = report(instance, basename(out), {
        claims: claimFiles.map(readSource),
        bifurcation: flags.bifurcation,
        ...variationsOf(model, flags.vary ?? []),
        starts: (flags.start ?? []).map((text) => startOf(model, text)),
        order: numberOf(model, "--order", flags.order),
        data,
        chance: chanceOf(model, flags),
      });
      show(diagnostics);
      for (const name of files.keys()) checkReplaceable(join(dirname(out), name), flags);
      for (const [name, text] of [...files].reverse())
        writeOutput(join(dirname(out), name), [text], flags);
      print(`wrote ${out}\n`);
    });
}
