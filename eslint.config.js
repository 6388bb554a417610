import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

// Each folder may import only from those before it.
const PIPELINE =
  "algebra diagnostics syntax model derive print document audit emit formats sbml run fit sweep report cli".split(" ");
const PURE = PIPELINE.slice(0, PIPELINE.indexOf("emit"));

const layers = PIPELINE.map((folder, at) => {
  const later = [...PIPELINE.slice(at + 1).map((name) => `${name}/`), "index\\.js", "vite\\.js"];
  const patterns = [
    { regex: `^(\\.\\./)+(${later.join("|")})`, message: "Imports point backwards along the pipeline." },
  ];
  if (PURE.includes(folder))
    patterns.push({ regex: "^node:", message: "This phase is pure, so that it runs in a browser." });
  return {
    files: [`generator/${folder}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", ...(PURE.includes(folder) ? ["process", "console", "Buffer"] : [])],
    },
  };
});

export default defineConfig(
  { ignores: ["dist/", "generated/"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  layers,
  {
    files: ["templates/runtime/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "^(?!\\./)", message: "Generated modules stand alone." }] },
      ],
    },
  },
);
