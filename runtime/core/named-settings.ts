import {
  checkNumbers,
  type GivenSettings,
  mayNameParameters,
  NUMERIC_SETTINGS,
  type Settings,
} from "./options.js";
import type { Values } from "./values.js";

/** The settings of one run, with each parameter that they name at its current value. */
export function settingsAt(given: GivenSettings, { parameters, p }: Values): Settings {
  const { hbar, auxiliary } = given;
  if ((hbar ?? auxiliary) === undefined && !mayNameParameters(given)) return given as Settings;
  return withValues(given, (value) => {
    const place = parameters.get(value as string);
    // Whatever else is no number stays, for the checks to refuse.
    return place?.count === 1 ? p[place.at] : value;
  });
}

function withValues(given: GivenSettings, valueOf: (value: unknown) => unknown): Settings {
  const { hbar, auxiliary } = given;
  const settings: Record<string, unknown> = { ...given };
  for (const name of NUMERIC_SETTINGS) settings[name] = valueOf(given[name]);
  if (typeof hbar === "object" && hbar !== null) {
    const entries = Object.entries(hbar).map(([state, own]) => [state, valueOf(own)]);
    settings.hbar = Object.fromEntries(entries);
  } else if (hbar !== "auto") settings.hbar = valueOf(hbar);
  if (Array.isArray(auxiliary)) settings.auxiliary = auxiliary.map(valueOf);
  checkNumbers(settings);
  return settings;
}
