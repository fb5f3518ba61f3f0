import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import folderBoundaries from "./scripts/lint/folder-boundaries.js";
import noImportCircles from "./scripts/lint/no-import-circles.js";

// The engine knows no provider by name. Only the pack and the two entry points may have the word in code or in a string.
const PROVIDER_NAMES = [
  "Literal[value=/cloudflare/i]",
  "TemplateElement[value.raw=/cloudflare/i]",
  "Identifier[name=/cloudflare/i]",
].map((selector) => ({ selector, message: "The engine knows no provider by name. Ask the pack." }));

export default defineConfig(
  { ignores: ["dist", "coverage", "fixtures"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ["**/*.{js,mjs}"], languageOptions: { globals: { process: "readonly", URL: "readonly" } } },
  {
    files: ["src/**/*.ts", "scripts/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    files: ["**/*.ts"],
    plugins: { own: { rules: { "no-import-circles": noImportCircles, "folder-boundaries": folderBoundaries } } },
    rules: { "own/no-import-circles": "error" },
  },
  { files: ["src/**/*.ts"], rules: { "own/folder-boundaries": "error" } },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/cloudflare/**", "src/cli/**", "src/index.ts"],
    rules: { "no-restricted-syntax": ["error", ...PROVIDER_NAMES] },
  },
);
