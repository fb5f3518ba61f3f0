import { decide } from "./advice.js";
import { importsOf } from "./case.js";
import type { Rule } from "./rule.js";

export const noImport: Rule = {
  id: "no-import",
  title: "These would need an import, and have none",
  check: (instanceCase) =>
    importsOf(instanceCase).flatMap(({ address, import: how }) =>
      "impossible" in how
        ? [
            {
              severity: "error" as const,
              message: `A ${address.type} cannot be imported: ${how.impossible}. Once removed, it could not be brought back.`,
              help: `Try another release with --to. ${decide("{ action: forget } if the next apply may create it again")}`,
              blocks: true,
            },
          ]
        : [],
    ),
};
