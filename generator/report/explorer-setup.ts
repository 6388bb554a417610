export interface Slider {
  readonly name: string;
  readonly description: string;
  /** Orders and shares move between fixed ends, and other parameters by factors. */
  readonly range: readonly [number, number] | null;
}

/** What the page's script is told. */
export interface ExplorerSetup {
  readonly sliders: readonly Slider[];
  readonly columns: readonly string[];
  readonly isLog: boolean;
  readonly every: number;
}
