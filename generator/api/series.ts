import { byName } from "../../runtime/core/by-name.js";
import type { SeriesMethod } from "../../runtime/core/methods.js";
import { checkSeriesMethod, checkSeriesOrder } from "../../runtime/core/options.js";
import { type Expr, symbol } from "../algebra/expression.js";
import { derivativeSentence } from "../derive/operator.js";
import { type SeriesRequest, symbolicSeries } from "../derive/series/series.js";
import { elementCount } from "../derive/size.js";
import { fail } from "../diagnostics/diagnostic.js";
import { documentFor } from "../document/sections/model.js";
import { describeSeries, SERIES_NAMES } from "../document/sections/series.js";
import { type Definitions, type Formula, FormulaWriter } from "../document/writers/json.js";
import { refuseChance, refuseUnusedOptions, reporting } from "../instance/failures.js";
import { Instance } from "../instance/instance.js";
import { type Model, stemOfElement } from "../model/model.js";
import { parseAuxiliary, parseHbar } from "../model/options.js";
import type { Outcome } from "./outcome.js";

const MAX_SERIES_STATES = 300;

export interface SeriesOptions {
  readonly method?: SeriesMethod | undefined;
  readonly order?: number | undefined;
  /** HAM's ħ: values for all states, or `STATE=VALUE`, or `auto`. By default the symbol `hbar`. */
  readonly hbar?: readonly string[] | undefined;
  /** HAM's H(t), a polynomial. */
  readonly auxiliary?: string | undefined;
}

export interface SeriesResult {
  readonly definitions: Definitions;
  /** VIM's are its iterates, and DTM's its coefficients. */
  readonly terms: Record<string, Formula[]>;
  /** Names a derivative other than Caputo's, its normalisation and the reading of the start. */
  readonly derivative?: string;
}

function checkRequest(model: Model, { method, order, hbar, auxiliary }: SeriesOptions): void {
  refuseChance(method, "a series", "Use the method `hpm`, `ham`, `ladm`, `vim` or `dtm`.");
  reporting(model, () => {
    checkSeriesMethod(method);
    checkSeriesOrder(order);
  });
  if (elementCount(model.states) > MAX_SERIES_STATES) {
    const message = `series terms are written out only for up to ${MAX_SERIES_STATES} states`;
    fail("limit", undefined, message, `For their sum, use \`simulate --method ${method}\`.`);
  }
  refuseUnusedOptions(method!, { hbar, auxiliary });
}

function requestOf(instance: Instance, options: SeriesOptions): SeriesRequest {
  const { model } = instance;
  const { order = 3, hbar = [] } = options;
  const method = String(options.method ?? "hpm").toLowerCase() as SeriesMethod;
  checkRequest(model, { ...options, method, order });
  const { states, valueOf } = instance.analysis.context;
  const auxiliary =
    options.auxiliary === undefined ? undefined : parseAuxiliary(model, options.auxiliary);
  const best = (): number | undefined =>
    instance.simulate({ method, order, hbar: "auto", auxiliary: auxiliary?.map(valueOf) }).hbar;
  const given = parseHbar(model, hbar.join() === "auto" ? [String(best())] : hbar);
  const hbarOf = (state: string): Expr =>
    given.get(state) ?? given.get(stemOfElement(state)) ?? given.get(undefined) ?? symbol("hbar");
  return { method, order, hbar: states.map(hbarOf), auxiliary };
}

export function series(instance: Instance, options: SeriesOptions): Outcome<SeriesResult> {
  const request = requestOf(instance, options);
  const { context } = instance.analysis;
  const found = symbolicSeries(context, request);
  return {
    json() {
      const writer = new FormulaWriter(instance.model);
      const rows = writer.matrix(found.terms);
      const terms = byName(context.states, (state) => rows[state]!);
      const definitions = writer.definitions(found.rates);
      const derivative = derivativeSentence(instance.model);
      return { definitions, terms, ...(derivative && { derivative }) };
    },
    document() {
      const document = documentFor(instance.model);
      document.heading(SERIES_NAMES[request.method]);
      describeSeries(document, context, request.method, found);
      return document;
    },
    diagnostics: found.warnings,
  };
}
