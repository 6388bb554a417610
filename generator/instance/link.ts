import { host } from "#host";
import type { SolverKernel } from "../../runtime/core/kernel.js";
import type { Files } from "../host/host.js";
import { type Factory, kernelIn, linkFactories } from "./link-factories.js";

/**
 * A module's files as CommonJS, by the path that imports them. Being text, it can be sent to a
 * worker or a page.
 */
export type Scripts = Readonly<Record<string, string>>;

export function toScripts(files: Files): Scripts {
  const { transform } = host.sucrase();
  const strip = (text: string): string =>
    transform(text, { transforms: ["typescript", "imports"], disableESTransforms: true }).code;
  return Object.fromEntries(
    [...files].map(([path, text]) => [`./${path.replace(/\.ts$/, ".js")}`, strip(text)]),
  );
}

/** A script is parsed only if it is imported. */
function factoriesOf(scripts: Scripts): Record<string, Factory> {
  const factoryOf =
    (code: string): Factory =>
    (exports, require) => {
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the generator printed it
      const run = new Function("exports", "require", code) as Factory;
      run(exports, require);
    };
  return Object.fromEntries(Object.entries(scripts).map(([path, code]) => [path, factoryOf(code)]));
}

export const link = <Exports>(scripts: Scripts, entry: string): Exports =>
  linkFactories(factoriesOf(scripts), entry);

export const linkKernel = (scripts: Scripts): SolverKernel => kernelIn(factoriesOf(scripts));
