import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

// Each folder may import only from those before it.
const GENERATOR = [
  ...["host", "algebra", "diagnostics", "syntax", "model", "print", "formats", "sbml", "derive"],
  ...[
    "manuscript",
    "plot",
    "document",
    "audit",
    "lower",
    "emit",
    "instance",
    "fit",
    "sweep",
    "report",
    "api",
  ],
  ...["browser", "node", "cli"],
];
const NODE_EDGE = ["node", "cli"];
const NODE_GLOBALS = ["process", "console", "Buffer"];

const backwardsFrom = (folder, order) => ({
  regex: `^(\\.\\./)+(${[...order.slice(order.indexOf(folder) + 1), "index\\.js$"].join("/|")})`,
  message: "Imports point backwards along the pipeline.",
});

const generatorLayers = GENERATOR.map((folder) => {
  const isPure = !NODE_EDGE.includes(folder);
  const noNode = { regex: "^node:", message: "This runs in a browser too. Ask the host." };
  const patterns = [backwardsFrom(folder, GENERATOR), ...(isPure ? [noNode] : [])];
  return {
    files: [`generator/${folder}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", ...(isPure ? NODE_GLOBALS : [])],
    },
  };
});

// Each part of the runtime may import only from those before it.
const RUNTIME = [
  "numerics",
  "core",
  "equilibria",
  "ode",
  "delay",
  "fractional",
  "series",
  "stochastic",
  "solve",
  "ensemble",
  "control",
];

const standAlone = { regex: "^(?!\\./|\\.\\./\\w)", message: "Generated modules stand alone." };

const runtimeLayers = RUNTIME.map((folder) => ({
  files: [`runtime/${folder}/**`],
  rules: {
    "no-restricted-imports": ["error", { patterns: [standAlone, backwardsFrom(folder, RUNTIME)] }],
  },
}));

const PAIRED_DECLARATION = {
  selector: "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']",
  message: "Declare each value on a line of its own.",
};

export default defineConfig(
  { ignores: ["dist/", "generated/"] },
  js.configs.recommended,
  { files: ["**/*.js", "test/**/*.ts"], languageOptions: { globals: globals.node } },
  { files: ["test/**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["generator/**/*.ts", "runtime/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "max-len": ["error", 100],
      "no-nested-ternary": "error",
      "no-restricted-syntax": ["error", PAIRED_DECLARATION],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  generatorLayers,
  runtimeLayers,
);
