/** The files that the compiler reads, by their path. `scripts/bundle.js` writes this module. */
export declare const PACKAGE_FILES: ReadonlyMap<string, string>;
