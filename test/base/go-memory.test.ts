import { totalmem } from "node:os";
import { expect, test } from "vitest";
import { goMemorySettings } from "../../src/base/go-memory.js";

test("rarer garbage collection comes with a bound on memory, and never overrides the user", () => {
  const { GOGC, GOMEMLIMIT } = goMemorySettings({});
  expect([GOGC, GOMEMLIMIT]).toEqual(["400", expect.stringMatching(/^[1-9]\d*MiB$/)]);
  expect(Number.parseInt(GOMEMLIMIT) * 2 ** 20).toBeLessThanOrEqual(totalmem() / 3);
  expect(goMemorySettings({ GOMEMLIMIT: "1GiB" })).toEqual({ GOMEMLIMIT: "1GiB" });
});
