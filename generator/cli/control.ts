import type { Command } from "commander";
import type { Settings } from "../../runtime/core/options.js";
import { didYouMean, listed } from "../../runtime/core/suggest.js";
import { control } from "../api/control.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type Column, tableCsv } from "../formats/csv-output.js";
import { adjointNamer } from "../model/controls.js";
import type { Overrides } from "../model/load.js";
import { stemOfElement } from "../model/model.js";
import { writeOutput } from "../node/output-file.js";
import { chartFile } from "../plot/run-plot.js";
import { controlCharts } from "../report/control.js";
import { printOutcome } from "./print-outcome.js";
import { type FigureFlags, wantedColumns } from "./run-figure.js";
import { type SolverFlags, solvingOf } from "./solver-flags.js";
import { collect, openInstance, svgPath, withForce, withOverrides } from "./spec.js";

interface Flags extends Overrides, FigureFlags, SolverFlags {
  readonly out?: string;
  readonly strategies?: boolean;
  readonly cases?: string;
  readonly json?: boolean;
}

function refuseUnused({ at, every, out, show, plot, cases, strategies }: Flags): void {
  const needs = (flag: string, other: string): never =>
    fail("usage", undefined, `${flag} is only for ${other}`, `Add ${other}.`);
  if ((at ?? every) !== undefined && out === undefined) needs(at ? "--at" : "--every", "--out");
  if (show && plot === undefined) needs("--show", "--plot");
  if (cases !== undefined && !strategies) needs("--cases", "--strategies");
}

function checkShown(shown: readonly string[], states: readonly string[]): void {
  const known = [...new Set([...states.map(stemOfElement), ...states])];
  const unknown = shown.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const help = didYouMean(unknown, known) ?? `There are: ${listed(known)}.`;
  fail("unknown-name", undefined, `\`${unknown}\` is not a state`, help);
}

function run(path: string, flags: Flags): void {
  refuseUnused(flags);
  const plot = flags.plot === undefined ? undefined : svgPath(flags.plot);
  const { instance, settings } = solvingOf(openInstance(path, flags), flags, []);
  const { rtol, to, every, at } = settings as Pick<Settings, "rtol" | "to" | "every" | "at">;
  const shown = wantedColumns(instance.model, flags);
  if (shown) checkShown(shown, instance.analysis.context.states);
  const outcome = control(instance, {
    rtol,
    to,
    every,
    at,
    strategies: flags.strategies,
    cases: flags.cases,
  });
  if (flags.out !== undefined) {
    const { t, states, controls, adjoints } = outcome.solution().optimum;
    const nameOf = adjointNamer(instance.model);
    const named = Object.entries(adjoints).map(([state, values]): Column => [
      nameOf(state),
      values,
    ]);
    writeOutput(
      flags.out,
      tableCsv([["t", t], ...Object.entries(states), ...Object.entries(controls), ...named]),
      flags,
    );
  }
  if (plot !== undefined) {
    const charts = controlCharts(instance, outcome.solution(), shown);
    writeOutput(
      plot,
      [chartFile(charts, "The optimal controls, and the states with and without them")],
      flags,
    );
  }
  printOutcome(outcome, flags.json);
}

export function define(command: Command): void {
  withForce(
    withOverrides(
      command.description("derive and solve an optimal control problem").argument("<spec>"),
    ),
  )
    .option("--strategies", "compare the subsets of the controls by cost and infections averted")
    .option("--cases <rate>", "the rate of those infections (default: the new infections of R0)")
    .option("--rtol <x>", "the relative tolerance (default: 1e-6)")
    .option("--to <t>", "the end time")
    .option("--out <file.csv>", "write the states, controls and adjoints")
    .option("--every <dt>", "the spacing of its times")
    .option("--at <t1,t2>", "its times", collect)
    .option("--plot <file.svg>", "draw the controls, and states with and without them")
    .option("--show <states>", "the states to draw (default: the infected ones)", collect)
    .option("--json", "print JSON")
    .action(run);
}
