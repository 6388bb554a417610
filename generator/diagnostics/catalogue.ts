export interface Entry {
  readonly severity: "error" | "warning";
  readonly explanation: string;
  /** Shown when the place that reports it has no better advice. */
  readonly remedy: string;
  /** A spec that `check` reports it for. */
  readonly example?: string;
}

const entry =
  (severity: Entry["severity"]) =>
  (explanation: string, remedy: string, example?: string): Entry => ({
    severity,
    explanation,
    remedy,
    ...(example && { example }),
  });
const error = entry("error");
const warning = entry("warning");

export const CATALOGUE = {
  syntax: error(
    "A line is not a statement of the language, or an expression is incomplete.",
    "Compare the line with `param beta = 0.3`, `state S = 990`, `S -> I : beta*S*I` or " +
      "`dS/dt = -beta*S*I`.",
    "state S = 1\nS' = -2*)",
  ),
  ambiguous: error(
    "The text has two readings, and Kermack does not guess.",
    "Write the reading you mean.",
    "param a = 1\nstate S = 1\nS' = -1/a S",
  ),
  "glued-name": warning(
    "An undeclared name was read as a product, because it splits into declared names in " +
      "exactly one way.",
    "Write the product with `*`, or declare the name.",
    "param k = 1\nstate S = 1\nS' = -kS",
  ),
  "missing-mark": warning(
    "A name is declared only with an accent, but used without it. It is read as the marked one.",
    "Write the accent, or declare the plain name too.",
    "param β̃ = 1\nstate S = 1\nS' = -β*S",
  ),
  "two-readings": warning(
    "A formula in LaTeX, a time such as `5,20`, or a product such as `(S*I)(t - 1)` has two " +
      "readings, and the first was taken.",
    "Write a product with `*` or `\\cdot`, a name as the spec spells it, brackets as `( )`, " +
      "a decimal with a point, and a list with spaces.",
    "param a = 1, b = 2, ab = 3\nstate S = 1\n\\dot S = -\\frac{ab}{2} S",
  ),
  "called-let": warning(
    "A let is written like a function. With names that it depends on, it is read as the let " +
      "itself. With others it is a product.",
    "Write the let without brackets, or the product with `*`.",
    "state S = 1\nlet k = 1/(1 + S)\nS' = -k(S)*S",
  ),
  "equation-number": warning(
    "A number in brackets ends a line. After a wide gap or punctuation it is left out as an " +
      "equation's number. After one blank it is a factor.",
    "Remove it, or write the factor with `*`.",
    "state S = 1\nS' = -S    (2.1)",
  ),
  limit: error(
    "The input is past a limit: 5 MB a spec, 200 levels of nesting, 100,000 states, series " +
      "order 200, or 100 million output values.",
    "Make the model or the request smaller.",
    "index k = 1..200000\nstate X[k] = 1",
  ),
  "no-states": error(
    "A model needs at least one state.",
    "Declare one, as in `state S = 990`.",
    "param beta = 1",
  ),
  "unknown-name": error(
    "A name is used but not declared. Names keep their letter case.",
    "Declare it with `param`, `state` or `let`.",
    "param beta = 1\nstate S = 1\nS' = -bata*S",
  ),
  "reserved-name": error(
    "The words `t and or not in to for from within` belong to the language.",
    "Choose another name. Capitals are free: `T`, `In`.",
    "param t = 1\nstate S = 1",
  ),
  duplicate: error(
    "Something that may stand only once stands twice.",
    "Remove or rename one of them.",
    "state S = 1\nstate S = 2",
  ),
  cycle: error(
    "A let, default or initial value is defined through itself.",
    "Give one of them a value that does not use the others.",
    "let a = b\nlet b = a\nstate S = 1\nS' = a",
  ),
  "wrong-kind": error(
    "A name or expression stands where another kind is needed, such as a parameter at the end " +
      "of a flow.",
    "Check how the name is declared.",
    "param k = 1\nstate S = 1\nS -> k : S",
  ),
  delay: error(
    "A state can be used now, as `S` or `S(t)`, at the start, as `S(0)`, or a constant time " +
      "earlier, as `S(t - tau)`.",
    "Give a lag that is constant and at least 0. For a product, write `*`.",
    "state S = 1\nS' = -S(t + 2)",
  ),
  "pile-up": warning(
    "An event that resets states came ever faster, until its test stayed true.",
    "If it should keep firing, let its change make the test clearly false.",
  ),
  "bad-objective": error(
    "An objective is a sum of `integral(…)` and `final(…)`, each with any constant factor.",
    "Write it as `minimize integral(A*I + B*u^2/2) + final(C*I)`.",
    "state x = 1\ncontrol u = 0 to 1\nx' = -u*x\nminimize x + u^2",
  ),
  "idle-control": warning(
    "A control stands in no flow or equation, so it changes nothing.",
    "Use it in a rate, or remove it.",
    "state x = 1\ncontrol u = 0 to 1\nx' = -x",
  ),
  "not-optimal": warning(
    "The search for an optimal control has not met its tolerance, or a perturbation did better.",
    "Loosen --rtol, shorten the span, or give each control a cost such as `B*u^2/2`.",
  ),
  "singular-control": warning(
    "A control that enters the Hamiltonian linearly stays between its bounds for a time. Its " +
      "switching function is 0 there, and does not give its value.",
    "The objective can be trusted. For a control that is sharply determined, add a cost such as " +
      "`B*u^2/2`.",
  ),
  "local-optimum": warning(
    "Different starting controls led to different optima. The best is given, but a better " +
      "one may exist.",
    "Narrow the bounds to look at each, or raise the cost of the controls.",
  ),
  "true-at-start": warning(
    "A `when` fires as its test turns true. One that is true at the start has not turned.",
    "Add `, also at start` after the test to fire it then, " +
      "or `, not at start` to say that it waits.",
  ),
  "no-order": warning(
    "A `derivative` statement says what kind the fractional derivatives are, but there is none.",
    "Add `order 0.9`, or remove the statement.",
    "state y = 1\ny' = -y\nderivative caputo_fabrizio",
  ),
  "start-defect": warning(
    "A Caputo-Fabrizio or Atangana-Baleanu derivative is 0 at the start, so a model whose rates " +
      "are not has no continuous solution. Either the initial values or the equations give way.",
    "Choose with `start = jump` or `start = continuous`, and state it and M with the results.",
  ),
  "other-reading": warning(
    "A fixed-step scheme has its own reading of the start, whatever the spec says.",
    "Give the `derivative` statement that `start`, or use the method `auto`.",
  ),
  "later-jump": warning(
    "Under a Caputo-Fabrizio or Atangana-Baleanu derivative, a state jumps where its rate does.",
    "For continuous states, let the rate change continuously.",
  ),
  "fast-growth": warning(
    "A Caputo-Fabrizio or Atangana-Baleanu derivative turns growth at a rate above " +
      "M/(1 - order) into decay. Whether a rate is that large depends on the unit of time.",
    "Use an order nearer to 1, or the Caputo derivative.",
  ),
  "fractal-time": warning(
    "A fractal-fractional derivative is defined from Riemann-Liouville's, which takes no initial " +
      "value. Runs put Caputo's in its place, as papers do, and count time from the start.",
    "State both with the results.",
  ),
  "unused-history": warning(
    "A state has a history, but is never delayed.",
    "Delay it, as in `S(t - tau)`, or remove the history.",
    "state S = 1\nS' = -S\nhistory S = 2",
  ),
  "bad-value": error(
    "A value divides by zero, is too large for floating point, or is not a real number.",
    "Correct the value.",
    "param k = 1/0\nstate S = 1",
  ),
  "bad-order": error(
    "The order of a Caputo derivative is a number or parameter above 0 and at most 1.",
    "Use an order in (0, 1]. Write a higher derivative as several states.",
    "state S = 1\nD^1.5 S = -S",
  ),
  "flow-and-equation": error(
    "A state changes through flows or through one equation, never both.",
    "Add the flow's term to the equation, or write the equation as flows.",
    "state S = 1\nS -> : S\nS' = 1",
  ),
  "constant-state": warning(
    "A state has no flow and no equation, so it keeps its initial value.",
    "Give it a flow or an equation, or declare it with `param`.",
    "state S = 1",
  ),
  drain: warning(
    "A flow's rate does not vanish when its source is 0, so the source can become negative.",
    "Multiply the rate by its source, or cap it, as in `min(capacity, rate*S)`.",
    "state S = 100, V = 0\nS -> V : 10",
  ),
  unbalanced: warning(
    "A term leaves one equation and a nearly equal one enters another, or it has the same sign " +
      "in both. That is often a typo.",
    "Check both terms. If they are meant, write the model as flows.",
    "param b = 1, g = 1\nstate S = 1, I = 1, R = 0\nS' = -b*S*I\nI' = b*S*I - g*I\nR' = g*S",
  ),
  "transposed-contacts": warning(
    "One group has as many contacts with another as that has with it: N[a]*C[a, b] is near " +
      "N[b]*C[b, a]. That holds for the transpose of this matrix, and clearly not as it is used.",
    "Swap its subscripts in the rate, or transpose its numbers.",
    "index g = 1..2\nparam C[g, g] = [[9, 2], [6, 7]]\nparam N[g] = [100, 300]\n" +
      "state S[g] = N[g], I[g] = 1\nS[a] -> I[a] : S[a]*sum(b in g, C[a, b]*I[b]/N[b])",
  ),
  "doubtful-table": warning(
    "A table that a spec reads has more than one reading, or labels that only resemble those of " +
      "the index. The message says which reading was taken.",
    "Label each row and column as the index does.",
  ),
  "bad-index": error(
    "A subscript does not fit its index, or an array has the wrong shape.",
    "Use a label, a number, or an index variable plus a whole number.",
    "index k = 1..3\nstate X[k] = [1, 2]",
  ),
  "bad-table": error(
    "An input needs rows of a time and a value, with increasing times.",
    "Write it as `step [[0, 1], [30, 0.4]]`.",
    "input u = step [[2, 1], [1, 0]]\nstate S = 1\nS' = u",
  ),
  "missing-value": error(
    "Formulas need no values, but a run does.",
    "Give the values in the spec, or with `--set NAME=VALUE`.",
  ),
  "new-infections": error(
    "R0 depends on which terms count as new infections, and the spec does not settle that.",
    "Wrap each incidence term in `new(…)`, as in `I' = new(beta*(N - I)*I) - gamma*I`.",
  ),
  "disease-free-state": error(
    "R0 is taken at the disease-free state, and there is none, or more than one could be meant.",
    "Fix its coordinates with statements such as `dfe S = N`.",
  ),
  "no-r0": warning(
    "The next-generation method does not apply, or one of its conditions fails, so R0 is " +
      "missing or may not be a threshold.",
    "Check the `infected` statement, and that every infected state has a way out.",
  ),
  "fixed-r0": warning(
    "An output uses R0, which keeps its one value while the rates change.",
    "For a number that follows the changes, use `Rt`.",
  ),
  "no-rt": warning(
    "The next-generation method fails at some time, so the outputs that use Rt are NaN there.",
    "Check that every infected state has a way out then, and that no incidence is negative.",
  ),
  "no-series": error(
    "The terms of this series have no closed form, or outgrow the size budget.",
    "Use `--method hpm`, a lower order, or `simulate` for numbers.",
  ),
  "divergent-series": warning(
    "With the Caputo-Fabrizio or Atangana-Baleanu derivative, each term holds a·f of the one " +
      "before, where a = (1 - order)/M. At these values the terms do not fall off even at the " +
      "start, so more of them do not bring the sum closer to the solution.",
    "Use `simulate` without a series, or an order nearer to 1.",
  ),
  "modified-series": warning(
    "A function of time such as exp(-k*t), or a quotient of a term 0 that depends on time, has " +
      "no fractional integral in closed form, so it is expanded in powers of t. Near the start " +
      "the sum converges to the same solution, but single terms differ from the textbook " +
      "recursion.",
    "Compare sums, not single terms.",
  ),
  usage: error("A command or option is not right.", "See `kermack --help`."),
  "repeated-option": warning(
    "An option that takes one value is given several. The last one counts.",
    "Give it once.",
  ),
  file: error("A file cannot be read or written.", "Check the path and its permissions."),
  "manuscript-source": warning(
    "A part of a manuscript was left out, or its LaTeX has a slip that had to be read past.",
    "Nothing needs doing if the model and its claims are elsewhere.",
  ),
  "missing-folder": warning(
    "A folder that `generate --watch` follows has gone. The command waits for it.",
    "Put the folder back, or stop the command.",
  ),
  "not-generated": error(
    "Kermack does not overwrite or delete a file that it did not generate, or that was edited.",
    "Move the file away, or choose another place with `--out`.",
  ),
  stale: error(
    "Generated output does not match its spec.",
    "Run `kermack generate` and commit the result.",
  ),
  "skipped-check": warning(
    "The model is too large for one of the checks that a smaller one gets. The results stand, " +
      "but nothing has confirmed what that check would.",
    "Run the same spec with fewer strata to have it checked.",
  ),
  unchecked: warning(
    "TypeScript cannot check a generated file of over 200 kB in reasonable time, so the module " +
      "is marked `@ts-nocheck`. It runs as usual, and calls to it are still checked.",
    "Use an `index` in the place of many similar statements, which makes the code a short loop.",
  ),
  "run-failed": error(
    "The solver could not go on: the solution blows up, a rate is not a number, or the steps " +
      "ran out.",
    "Check the rates near that time.",
  ),
  accuracy: warning(
    "The method or its settings make part of the result unreliable.",
    "Use `--method auto`, which controls its error.",
  ),
  "coarse-step": warning(
    "In one leap of the method `tau`, a count or a rate changes by more than a tenth.",
    "Take a smaller step, or leave the step out to have it chosen.",
  ),
  "rounded-count": warning(
    "In a stochastic run, a change left a count that is not whole. It is rounded at random.",
    "Use floor(…) in the change to round it yourself.",
  ),
  "rough-quantiles": warning(
    "A summary has too many values to keep, so its quantiles are estimates. Its means and " +
      "standard deviations are not affected.",
    "Ask for fewer times.",
  ),
  "unused-option": warning(
    "Code gave an option that the method has no use for. The commands refuse such an option.",
    "Leave it out, or choose a method that uses it.",
  ),
  "negative-state": warning(
    "A state that started non-negative went below zero. States are never clamped.",
    "Make each outflow vanish with its source, or use a smaller step.",
  ),
  unidentifiable: warning(
    "Quite different values fit the data equally well, so an estimate means little by itself. " +
      "A combination, such as R0, may still be well settled.",
    "Fix some of them with `--set` from other knowledge, or observe another series.",
  ),
  "no-system": error(
    "The manuscript has no system of differential equations that can be written as a spec.",
    "Pick another with `--system`, or write the spec yourself: it may hold the LaTeX.",
  ),
  "import-guess": warning(
    "The manuscript leaves something open, or has a part that was not understood.",
    "If that is wrong, write the spec with `kermack import` and edit it.",
  ),
  "doubtful-data": warning(
    "The data may not mean what they were taken to.",
    "Check the line that says how they were read.",
  ),
  "doubtful-fit": warning(
    "An assumption behind the estimates or their intervals does not hold for these data.",
    "Look at the residuals with `--plot`.",
  ),
  "failed-runs": warning(
    "Some runs of a sweep could not be made. The others stand, and summaries leave the failed " +
      "ones out.",
    "Each such row holds its reason in the place of a measure.",
  ),
  "changed-sweep": error(
    "Rows from different specs or options are never mixed in one result.",
    "Restore the spec and options, choose another `--out`, or add `--fresh` to discard the " +
      "finished chunks.",
  ),
  "bad-sbml": error(
    "The file is not valid SBML.",
    "Check it with an SBML validator, and mend it in the tool that wrote it.",
  ),
  unsupported: error(
    "One of SBML and the spec language cannot express this. A spec has no lags that change, " +
      "nonlinear or coupled algebraic rules, fast reactions, events in a random order, or " +
      "packages. SBML has no fractional orders.",
    "Remove or rewrite that part in a copy of the file.",
  ),
  "sbml-note": warning(
    "Something was renamed, left out or left open on the way between SBML and a spec.",
    "Nothing needs doing if you do not rely on it.",
  ),
  internal: error(
    "A fault in Kermack itself, not in the input.",
    "Please report it, with the spec and the command.",
  ),
} satisfies Record<string, Entry>;

export type Code = keyof typeof CATALOGUE;
