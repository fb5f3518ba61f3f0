import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import noImportCircles from "./scripts/lint/no-import-circles.js";

const READERS = ["state", "settings", "terraform", "provider", "playbook"];
const PLANNING = [...READERS, "rules", "resolvers", "analysis", "repair"];

// What each folder of src may import, besides itself and base. docs/contributing/architecture.md gives the reasons.
// No folder lists cloudflare, so only the entry points, src/cli and src/index.ts, can import it.
const MAY_IMPORT = {
  base: [],
  state: [],
  guard: [],
  action: [],
  settings: ["state"],
  terraform: ["state"],
  provider: ["state"],
  playbook: ["state", "terraform", "provider"],
  rules: ["state", "provider", "playbook"],
  resolvers: ["state", "playbook"],
  relay: ["state", "terraform", "playbook"],
  analysis: [...READERS, "rules"],
  repair: PLANNING,
  verify: [...READERS, "resolvers", "relay"],
  explain: ["state", "terraform", "playbook"],
  fix: [...PLANNING, "verify"],
  workspace: [...PLANNING, "relay", "verify"],
  doctor: [...PLANNING, "relay", "verify", "workspace"],
  flow: [...PLANNING, "verify", "explain", "fix", "workspace"],
  cloudflare: ["state", "terraform", "provider", "playbook", "resolvers"],
};

function importDirections([folder, allowed]) {
  const others = [...Object.keys(MAY_IMPORT), "cli"].filter((name) => ![folder, "base", ...allowed].includes(name));
  const regex = `^(\\.\\./)+(${others.join("|")})\\b`;
  const message = `src/${folder} may import only: ${["base", ...allowed].join(", ")}.`;
  const namesPack = (selector) => ({ selector, message: "The engine knows no provider by name. Ask the pack." });
  const packNames = [
    "Literal[value=/cloudflare/i]",
    "TemplateElement[value.raw=/cloudflare/i]",
    "Identifier[name=/cloudflare/i]",
  ];
  return {
    files: [`src/${folder}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex, message }] }],
      "no-restricted-syntax": [
        "error",
        { selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2f")}/]`, message },
        ...(folder === "cloudflare" ? [] : packNames.map(namesPack)),
      ],
    },
  };
}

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
    plugins: { own: { rules: { "no-import-circles": noImportCircles } } },
    rules: { "own/no-import-circles": "error" },
  },
  Object.entries(MAY_IMPORT).map(importDirections),
);
