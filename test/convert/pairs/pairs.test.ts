import { expect, test } from "vitest";
import { cloudflare } from "../../../src/cloudflare/pack.js";
import { parseBlocks } from "../../../src/hcl/syntax.js";
import { loadPlaybook } from "../../../src/playbook/load-playbook.js";
import { convertPair, digestOf, readAgreed, readPairs } from "./pairs.js";

const pairs = readPairs();
const agreed = readAgreed();

test.each(pairs)("$name converts as the real providers agreed (`npm run conversions` updates it)", async (pair) => {
  const { v5, notes } = await convertPair(pair);
  expect([v5, notes]).toEqual([pair.v5, pair.notes]);
  expect(agreed[pair.name]?.digest, "Run `npm run conversions` with the real providers").toBe(digestOf(pair));
});

/** The patterns of everything that a block sets, at any depth. */
function patternsIn({ members, blocks }, prefix = "") {
  const nested = blocks.flatMap((block) => {
    const isDynamic = block.type === "dynamic";
    const pattern = prefix + (isDynamic ? block.labels[0].name : block.type);
    return [pattern, ...patternsIn(isDynamic ? block.blocks[0] : block, `${pattern}.`)];
  });
  return [...members.map(({ name }) => prefix + name), ...nested];
}

/** A rewrite moves a check's headers before the rule for them applies. */
const asWritten = (pattern) => pattern.replace("http_config.", "");

/** The rules of one type that none of its blocks in the pairs exercises. */
function untried(entry, blocks) {
  const { arguments: rules = {}, renames = {}, dropped = {}, references = {} } = entry;
  const timesGiven = (pattern, { patterns }) =>
    patterns.filter((one) => new RegExp(`^${asWritten(pattern).replaceAll("*", "\\w+")}$`).test(one)).length;
  const isLeftOut = (pattern, block) => {
    const holder = pattern.replace(/\.?[^.]+$/, "");
    return timesGiven(pattern, block) < (holder === "" ? 1 : timesGiven(holder, block));
  };
  const isExercised = ([pattern, { default: usual }]) =>
    blocks.some((block) => (usual === undefined ? timesGiven(pattern, block) > 0 : isLeftOut(pattern, block)));
  const named = [...Object.keys(renames), ...Object.keys(dropped)]
    .filter((name) => !(name in references))
    .map((name) => [name, {}]);
  const isRead = (attribute) => blocks.some(({ address, text }) => text.includes(`${address}.${attribute}`));
  // What stands in for a data source that is gone comes from a state, which no pair has.
  const hasLogic = ["rewrite", "lookUp", "scaled", "becomes", "retired"].some((key) => entry[key]) || entry.removed;
  return [
    ...(hasLogic && blocks.length === 0 ? ["the block"] : []),
    ...[...Object.entries(rules), ...named].filter((rule) => !isExercised(rule)).map(([pattern]) => pattern),
    ...Object.keys(references)
      .filter((attribute) => !isRead(attribute))
      .map((attribute) => `a reference to ${attribute}`),
  ];
}

test("every rule of the playbooks is in some pair", async () => {
  const playbook = await loadPlaybook(cloudflare);
  const blocks = pairs.flatMap(({ v4 }) =>
    parseBlocks(v4).map((block) => {
      const [type, name] = block.labels.map((label) => label.name);
      return { kind: block.type, type, address: `${type}.${name}`, patterns: patternsIn(block), text: v4 };
    }),
  );
  // The names of one type share its rules, so a pair may use any of them.
  const rulesOf = ({ arguments: rules, renames, dropped, references, rewrite, removed, becomes }) =>
    JSON.stringify([rules, renames, dropped, references, rewrite, removed, becomes]);
  const entries = [
    ...playbook.types
      .filter((type) => cloudflare.releases.oldProviderHasType(type))
      .map((type) => ["resource", type, playbook.forType(type)]),
    ...Object.entries(playbook.dataSources).map(([type, entry]) => ["data", type, entry]),
    ["provider", "cloudflare", playbook.providerBlock],
  ];
  const missing = entries.flatMap(([kind, type, entry]) => {
    const names = entries
      .filter((other) => other[0] === kind && rulesOf(other[2]) === rulesOf(entry))
      .map(([, name]) => name);
    const own = blocks.filter((block) => block.kind === kind && names.includes(block.type));
    return type === names[0] ? untried(entry, own).map((rule) => `${kind} ${type}: ${rule}`) : [];
  });
  expect(missing.join("\n")).toBe("");
});
