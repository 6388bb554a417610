import { KermackError } from "../diagnostics/diagnostic.js";

/** Works a value out when it is first needed. */
export function lazy<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}

/** The result of a step, or the error that it gives, which a lazy value can then keep. */
export function orError<T>(step: () => T): T | KermackError {
  try {
    return step();
  } catch (error) {
    if (error instanceof KermackError) return error;
    throw error;
  }
}

/** The result of a step whose refusal is no error, as when text may or may not be a formula. */
export function attempt<T>(step: () => T): T | undefined {
  const result = orError(step);
  return result instanceof KermackError ? undefined : result;
}
