// Converts a resource's `lifecycle` block for the target provider (v5). The old block can become several resources: its
// successor, which is the block itself with its new type, and extra resources, which are new blocks. Each gets a copy
// of `lifecycle` that ignores only what that resource has. For a `cloudflare_zone_settings_override`:
//
//   lifecycle {
//     ignore_changes  = [settings[0].security_level]
//     prevent_destroy = true
//   }
//   ->
//   lifecycle {                          # In the `cloudflare_zone_setting` for security_level
//     ignore_changes  = [value]
//     prevent_destroy = true
//   }
//   lifecycle { prevent_destroy = true } # In each of the others
import { formatList } from "../../base/text/words.js";
import { applyEdits, indentAt, insertAt, removeSpan, replaceSpan, type TextEdit } from "../../editable/edits.js";
import { type Block, type Expression, memberOf } from "../../hcl/syntax.js";
import type { Span } from "../../hcl/tree.js";
import type { OldBlock } from "../block/old-block.js";
import { outermostEdits } from "../block/substitute.js";
import {
  type ConvertedPaths,
  convertPath,
  convertPathForExtraResource,
  type IgnoreChangesContext,
  type IgnoredPath,
  NO_PATH_NEEDED,
  parseIgnoredPath,
  type ResultingResource,
} from "./ignored-changes.js";

/** Matches the line `ignore_changes = []`, which is left if none of the old paths applies to a resource. */
const EMPTY_IGNORE_CHANGES_LINE = /\n[ \t]*ignore_changes\s*= \[\]\s*?(?=\n)/;
/** Matches `lifecycle {}`, and `lifecycle { ignore_changes = [] }` on one line. */
const EMPTY_LIFECYCLE_BLOCK = /^lifecycle\s*\{\s*(?:ignore_changes\s*= \[\]\s*)?\}$/;

/** Converts the `lifecycle` of one old block. Read `problems` after every resulting resource has been handled. */
export class LifecycleConverter {
  private readonly lifecycle: Block | undefined;
  private readonly ignoreChanges: Expression | undefined;
  private readonly context: IgnoreChangesContext;
  /** The old paths that some resource cannot cover exactly. */
  private readonly inexactPaths = new Set<string>();

  constructor(context: Omit<IgnoreChangesContext, "ignoredPaths">) {
    this.lifecycle = lifecycleOf(context.old);
    this.ignoreChanges = this.lifecycle && memberOf(this.lifecycle, "ignore_changes")?.value;
    const ignoredPaths = (this.ignoreChanges?.elements ?? []).map(({ text }) => parseIgnoredPath(text));
    this.context = { ...context, ignoredPaths };
  }

  /**
   * Returns the edits to the block's own `lifecycle`. A path is removed if its argument has gone to an extra resource,
   * which the argument's rule in the playbook says with `in`.
   */
  editsForSuccessor(successor: ResultingResource, extraResources: readonly ResultingResource[]): TextEdit[] {
    const wentToExtraResource = ({ steps: [first] }: IgnoredPath): boolean =>
      this.context.rules.ruleFor(first?.text ?? "")?.in !== undefined &&
      extraResources.some(({ sourcePattern }) => sourcePattern === first?.text);
    return this.ignoreChangesEdits((path) =>
      wentToExtraResource(path) ? NO_PATH_NEEDED : convertPath(path, successor, this.context),
    );
  }

  /** Returns the `lifecycle` block for an extra resource, or undefined if it would be empty. */
  textForExtraResource(resource: ResultingResource): string | undefined {
    const { lifecycle, context } = this;
    if (!lifecycle) return undefined;
    const { text } = context.old;
    const edits = this.ignoreChangesEdits((path) => convertPathForExtraResource(path, resource, context));
    // A postcondition reads the old resource's attributes through `self`, so it cannot be copied.
    for (const block of lifecycle.blocks) if (block.type === "postcondition") edits.push(removeSpan(text, block));

    // The offsets of the edits refer to the whole resource. So the whole text is edited, and `lifecycle` is then cut
    // out.
    const editedBlock = applyEdits(text, edits);
    const growth = editedBlock.length - text.length;
    const editedLifecycle = editedBlock.slice(lifecycle.start, lifecycle.end + growth);
    const copy = editedLifecycle.replace(EMPTY_IGNORE_CHANGES_LINE, "");
    return EMPTY_LIFECYCLE_BLOCK.test(copy) ? undefined : copy;
  }

  /** The text of a todo for each way in which `ignore_changes` now covers less, or more, than before. */
  get problems(): string[] {
    const { attributesWithChildren } = this.context;
    const quoted = (names: Iterable<string>): string => formatList([...names].map((name) => `\`${name}\``));
    const problems = [];
    if (this.inexactPaths.size > 0)
      problems.push(
        `\`ignore_changes\` had ${quoted(this.inexactPaths)}, and the new provider has no attribute that covers just that. An apply now writes whatever the new list does not name. If something else manages it, ignore the whole attribute that holds it now.`,
      );
    if (attributesWithChildren.length > 0 && this.ignoreChanges?.text === "all")
      problems.push(
        `\`ignore_changes = all\` now covers ${quoted(attributesWithChildren)} too, which other blocks managed. To go on managing that, list the other attributes in its place.`,
      );
    return problems;
  }

  /**
   * Returns the edits that convert each path in `ignore_changes`, and drop duplicates. If the new paths cover less than
   * an old path did, a comment above `lifecycle` names that old path. `ignore_changes = all` needs no edit.
   */
  private ignoreChangesEdits(convert: (path: IgnoredPath) => ConvertedPaths): TextEdit[] {
    const { lifecycle, ignoreChanges } = this;
    if (!lifecycle || !ignoreChanges?.elements) return [];
    const { text } = this.context.old;

    const allNewPaths = new Set<string>();
    const inexactPaths: string[] = [];
    const elementEdits: TextEdit[] = [];
    for (const element of ignoreChanges.elements) {
      const oldPath = parseIgnoredPath(element.text);
      const { paths, isExact } = convert(oldPath);
      if (!isExact) inexactPaths.push(oldPath.hcl);
      const newPaths = paths.filter((path) => !allNewPaths.has(path));
      for (const path of newPaths) allNewPaths.add(path);
      if (newPaths.length === 0) elementEdits.push(removeSpan(text, element));
      else if (newPaths.join() !== element.text) elementEdits.push(replaceSpan(element, newPaths.join(", ")));
    }
    for (const path of inexactPaths) this.inexactPaths.add(path);

    // Editing single elements keeps the list's layout and comments. If that is not possible, the list is written anew.
    const doEditsOverlap = outermostEdits(elementEdits).length < elementEdits.length;
    const replacesWholeList = doEditsOverlap || allNewPaths.size === 0;
    const edits = replacesWholeList ? [replaceSpan(ignoreChanges, `[${[...allNewPaths].join(", ")}]`)] : elementEdits;
    if (inexactPaths.length === 0) return edits;

    const comment = `# Until the provider's upgrade, ignore_changes had ${inexactPaths.join(", ")}.`;
    return [insertAt(lifecycle.start, `${comment}\n${indentAt(text, lifecycle.start)}`), ...edits];
  }
}

/**
 * Returns the text of each lifecycle setting and provisioner that is lost if a block is deleted, such as
 * `prevent_destroy = true`. If `lifecycle` is copied to new resources, only its postconditions and the provisioners are
 * lost.
 */
export function settingsLostOnDelete(old: OldBlock, isLifecycleCopied: boolean): string[] {
  const { members = [], blocks: conditions = [] } = lifecycleOf(old) ?? {};
  // A setting that is `false` or `[]` has no effect. `create_before_destroy` only orders a replacement, so it is not
  // listed.
  const settings = members.filter(
    ({ name, value }) => name !== "create_before_destroy" && !["false", "[]"].includes(value.text),
  );
  const postconditions = conditions.filter(({ type }) => type === "postcondition");
  const lostFromLifecycle: Span[] = isLifecycleCopied ? postconditions : [...settings, ...conditions];
  const provisioners = old.syntax.blocks.filter(({ type }) => type === "provisioner");
  return [...lostFromLifecycle, ...provisioners].map(({ start, end }) => old.text.slice(start, end));
}

function lifecycleOf({ syntax }: OldBlock): Block | undefined {
  return syntax.blocks.find(({ type }) => type === "lifecycle");
}
