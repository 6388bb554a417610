import type { Reporter } from "../../diagnostics/diagnostic.js";
import { checkHistories } from "../histories.js";
import type { Model } from "../model.js";
import { withSettings } from "../settings.js";
import { checkControls } from "./controls.js";
import { checkDrains } from "./drains.js";
import { checkDynamics } from "./dynamics.js";
import { checkGuesses } from "./guesses.js";
import { checkSchedule } from "./schedule.js";
import { checkValues } from "./values.js";

const CHECKS = [
  checkDynamics,
  checkDrains,
  checkValues,
  checkSchedule,
  checkHistories,
  checkGuesses,
  checkControls,
];

export function checkModel(model: Model, reporter: Reporter): void {
  for (const check of CHECKS) check(model, reporter);
  for (const settings of model.scenarios.values())
    checkValues(withSettings(model, settings), reporter);
  reporter.throwIfErrors();
}
