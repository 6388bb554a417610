import {
  checkNumbers,
  type GivenSettings,
  mayNameParameters,
  NUMERIC_SETTINGS,
  type Settings,
} from "./options.js";
import type { Values } from "./values.js";

function holdsText(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value === "string";
  for (const key in value) if (typeof value[key as keyof object] === "string") return true;
  return false;
}

/** The settings of one run, with each parameter that they name at its current value. */
export function settingsAt(given: GivenSettings, { parameters, p }: Values): Settings {
  const { hbar, auxiliary } = given;
  // An ensemble asks in each run, and a copy would take longer than a small run does.
  if (!holdsText(hbar) && !holdsText(auxiliary) && !mayNameParameters(given))
    return given as Settings;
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
