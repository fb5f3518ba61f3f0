import { appendFileSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { RequestLog } from "../../src/base/request-log.js";
import { scratch } from "../support/files.js";

const QUOTA = { requests: 1200, milliseconds: 300_000 };
const newPath = () => join(scratch(), "cache/requests.log");

beforeEach(() => vi.useFakeTimers({ toFake: ["Date"] }));
afterEach(() => vi.useRealTimers());
const pass = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);

test("a later command waits just until enough of the earlier ones' requests have lapsed", () => {
  const path = newPath();
  new RequestLog(path, QUOTA).book(400);
  pass(100);
  new RequestLog(path, QUOTA).book(400);
  const log = new RequestLog(path, QUOTA);
  expect([100, 101, 500, 501, 5000].map((requests) => log.delayFor(requests, 900) / 1000)).toEqual([
    0, 200, 200, 300, 300,
  ]);
  pass(300);
  expect([log.used, log.delayFor(5000, 900)]).toEqual([0, 0]);
});

test("a long run counts once, and from its end", () => {
  const path = newPath();
  const bookAgain = new RequestLog(path, QUOTA).book(800);
  pass(60);
  bookAgain();
  const log = new RequestLog(path, QUOTA);
  expect([log.used, log.delayFor(200, 900)]).toEqual([800, 300_000]);
});

test("damaged lines and times to come are passed over, and a lapsed file is begun anew", () => {
  const path = newPath();
  new RequestLog(path, QUOTA).book(1);
  appendFileSync(path, `\0\xff half a\nlater ${Date.now() + 9e9} 900\n`);
  expect(new RequestLog(path, QUOTA).used).toBe(1);
  utimesSync(path, 0, 0);
  new RequestLog(path, QUOTA).book(2);
  expect(readFileSync(path, "utf8")).toMatch(/^\S+ \d+ 2\n$/);
});

test("without a usable file, a command still counts its own requests", () => {
  const log = new RequestLog(join(scratch({ file: "" }), "file/requests.log"), QUOTA);
  log.book(900);
  expect(log.delayFor(1, 900)).toBe(300_000);
});
