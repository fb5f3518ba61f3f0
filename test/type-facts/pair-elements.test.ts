import { expect, test } from "vitest";
import { pairElements } from "../../src/type-facts/pair-elements.js";

const never = () => false;

test("elements are paired by their content, whatever their order", () => {
  expect(pairElements(["a", "b"], ["c", "a", "b"], never)).toEqual([undefined, 0, 1]);
});

test("an element that is sent without its name is paired by its ID", () => {
  const live = [
    { id: "2", name: "ops" },
    { id: "1", name: "admins" },
  ];
  expect(pairElements(live, [{ id: "1" }, { id: "2" }, { id: "3" }], never)).toEqual([1, 0, undefined]);
});
