/**
 * What a numeric field holds until a run sets it. It is no whole number, so V8 stores the field as
 * a double from the start. A field that began as 0 would change its object's layout at the first
 * fraction, and the code compiled for the old layout would be thrown away.
 */
export const UNSET: number = NaN;
