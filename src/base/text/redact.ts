export const MASK = "(sensitive)";

/** Masks each value wherever it appears in another program's output, as it is or escaped as JSON and Go print it. */
export function redact(text: string, values: Iterable<string>): string {
  const forms = new Set<string>();
  for (const value of values) {
    // Long values are often printed wrapped or cut, so their lines are masked one by one as well.
    const lines = value.split("\n").filter((line) => line.length >= 16);
    for (const form of [
      value,
      JSON.stringify(value).slice(1, -1),
      encodeURIComponent(value.toWellFormed()),
      ...lines,
    ]) {
      if (form.length >= 3 && text.includes(form)) forms.add(form);
    }
  }
  return [...forms].sort((a, b) => b.length - a.length).reduce((masked, form) => masked.replaceAll(form, MASK), text);
}
