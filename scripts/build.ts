// Bundles the CLI with its libraries, so that an install is a few megabytes and a command loads only what it uses.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, type BuildOptions } from "esbuild";
import { sha256 } from "../src/base/sha256.js";
import { cloudflare } from "../src/cloudflare/pack.js";
import { PARSED_PLAYBOOKS_PATH } from "../src/playbook/load-playbook.js";
import { parsePlaybook } from "../src/playbook/parse-playbook.js";

const shared = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "esm",
  metafile: true,
  logLevel: "warning",
  // The CommonJS libraries in the bundle call require() for Node's own modules.
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module";\nconst require = __createRequire(import.meta.url);',
  },
} satisfies BuildOptions;

function licenceNotices(inputs: readonly string[]): string[] {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8")) as {
      name: string;
      version: string;
      license: string;
    };
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
  });
}

const GRAMMAR = "node_modules/@tree-sitter-grammars/tree-sitter-hcl/tree-sitter-hcl.wasm";
const PARSER = "node_modules/web-tree-sitter/web-tree-sitter.wasm";

rmSync("dist", { recursive: true, force: true });
const results = await Promise.all([
  build({
    ...shared,
    entryPoints: { cli: "src/cli/main.ts", index: "src/index.ts", action: "src/action/main.ts" },
    outdir: "dist",
    splitting: true,
  }),
  // Copied beside the repair scripts, so it must stand alone.
  build({
    ...shared,
    entryPoints: { "state-tool": "src/repair/state-tool/main.ts" },
    outdir: "dist",
    outExtension: { ".js": ".mjs" },
  }),
]);
copyFileSync(GRAMMAR, "dist/tree-sitter-hcl.wasm");
copyFileSync(PARSER, "dist/web-tree-sitter.wasm");

const playbooks = cloudflare.playbooks.map((path) => {
  const bytes = readFileSync(path);
  return [sha256(bytes), parsePlaybook(bytes, path, cloudflare)] as const;
});
writeFileSync(PARSED_PLAYBOOKS_PATH, JSON.stringify(Object.fromEntries(playbooks)));

const inputs = [GRAMMAR, ...results.flatMap((result) => Object.keys(result.metafile.inputs))];
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licenceNotices(inputs).join(`\n${"-".repeat(80)}\n\n`));
