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

const counted = (log, requests) => Array.from({ length: requests }, () => log.countOne()) && log;

test("a later command waits just until enough of the earlier ones' requests have lapsed", () => {
  const path = newPath();
  counted(new RequestLog(path, QUOTA), 4);
  pass(100);
  counted(new RequestLog(path, QUOTA), 4);
  const log = new RequestLog(path, QUOTA);
  expect([9, 8, 5, 4].map((most) => log.delayWithin(most) / 1000)).toEqual([0, 200, 200, 300]);
  pass(300);
  expect([log.used, log.delayWithin(1)]).toEqual([0, 0]);
});

test("damaged lines and times to come are passed over, and a lapsed file is begun anew", () => {
  const path = newPath();
  new RequestLog(path, QUOTA).countOne();
  appendFileSync(path, `\0\xff half a\nlater ${Date.now() + 9e9} 900\n`);
  expect(new RequestLog(path, QUOTA).used).toBe(1);
  utimesSync(path, 0, 0);
  new RequestLog(path, QUOTA).countOne();
  expect(readFileSync(path, "utf8")).toMatch(/^\S+ \d+ 1\n$/);
});

test("without a usable file, a command still counts its own requests", () => {
  const log = new RequestLog(join(scratch({ file: "" }), "file/requests.log"), QUOTA);
  counted(log, 9);
  expect(log.delayWithin(9)).toBe(300_000);
});
